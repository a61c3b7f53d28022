namespace RkFw.Tests;

public class SeparableTests
{
    /// <summary>Each case is five fits.</summary>
    private static readonly int Cases = CasesOr(300);

    [Fact]
    public void Every_certificate_on_separable_data_is_true_and_converged() => ForAll(Cases, random =>
        {
            var problem = new SeparableProblem(random);
            double radius = problem.UsualRadius * Math.Pow(10, 7 * random.NextDouble() - 4);
            LinearModel model = null;
            if (Record.Exception(() => model = problem.Model()) is { } refusal)
            {
                Assert.Matches("separate|collinear", Assert.IsType<ArgumentException>(refusal).Message);
                return;
            }

            var region = problem.Region(radius);
            var far = new Atom(model.Dimension);
            region.Minimize(random.Gaussians(model.Dimension), far);
            double[] radii = problem.IsNested ? [radius / 30, radius / 3, radius] : [radius];
            List<(string Name, Solution Solution)> solves = [];
            try
            {
                solves.Add(("alone", FrankWolfe.Minimize(model, region)));
                solves.AddRange(FrankWolfe.Path(model, problem.Region, radii).Select(point => ("on a path", point)));
                solves.Add(("from a vertex", FrankWolfe.Minimize(model, region, new() { Start = far.ToArray() })));
            }
            catch (NotFiniteNumberException fault) when (model is Poisson && !problem.IsNested)
            {
                // A large simplex can hold no point at which the means are of any usable size.
                Assert.Contains("overflows", fault.Message);
                return;
            }

            foreach (var (name, solution) in solves)
            {
                string what =
                    $"{problem}, radius {radius:G3}, {name}: {solution.Status} after {solution.Iterations} at {solution.Value} with gap {solution.Gap}";
                var (loss, rounding) = problem.LossOf(solution.Coefficients);
                var refitted = problem.LossOf(model.CoefficientsOfEachOutput(solution.X));

                Assert.True(Math.Abs(loss - solution.Value) <= rounding, $"UNTRUE VALUE. {what}, but the loss is {loss}");
                Assert.True(
                    refitted.Loss <= loss + rounding + refitted.Rounding
                        && refitted.Loss >= loss - solution.Gap - rounding - refitted.Rounding,
                    $"REFIT DIFFERS. {what}, but refitted free terms give {refitted.Loss}"
                );
            }

            var best = solves.Select(solve => problem.LossOf(solve.Solution.Coefficients)).MinBy(found => found.Loss);
            foreach (
                var (name, solution) in solves
                    .Index()
                    .Where(entry => entry.Index == 0 || entry.Index >= radii.Length)
                    .Select(entry => entry.Item)
            )
            {
                double rounding = best.Rounding + problem.LossOf(solution.Coefficients).Rounding;
                Assert.True(
                    best.Loss >= solution.Value - solution.Gap - rounding,
                    $"FALSE GAP. {problem}, {name}: {solution.Value} − {solution.Gap} > {best.Loss}"
                );
            }

            foreach (var (name, solution) in solves)
            {
                Assert.True(
                    solution.Status == Status.Converged,
                    $"{problem}, radius {radius:G3}, {name}: {solution.Status} after {solution.Iterations} at {solution.Value} with gap {solution.Gap}, where {best.Loss} was found"
                );
            }
        });
}
