using OwnParts;

namespace RkFw.Tests;

public class OwnPartTests
{
    [Fact]
    public void Own_methods_take_the_steps_of_the_built_in_ones_bit_for_bit()
    {
        var averagedGradient = new Lambda(run =>
        {
            double[] mean = [.. run.Gradient];
            return () =>
            {
                Vectors.Lerp(mean, run.Gradient, run.Gamma(), mean);
                run.StepTowards(run.Oracle(mean), run.Gamma());
            };
        });
        foreach (
            var (own, builtIn) in new (Method, Method)[]
            {
                (new OwnAveraged(0.6), new Averaged(0.6)),
                (averagedGradient, new AveragedGradient()),
            }
        )
        {
            foreach (var rule in new[] { StepRule.Schedule, StepRule.LineSearch })
            {
                var (f, norm) = Sensing(30, 40, bySign: rule == StepRule.LineSearch);
                var options = Steps(50) with { StepRule = rule };
                Assert.Equal(PathOf(f, new L1Ball(norm), builtIn, options), PathOf(f, new L1Ball(norm), own, options));
            }
        }
    }

    [Fact]
    public void An_own_method_cannot_leave_the_region_or_claim_progress()
    {
        Solution Solve(Action<MethodRun> step) => FrankWolfe.Minimize(P, new L1Ball(2), new Lambda(run => () => step(run)));

        Assert.Equal(Status.Stalled, Solve(_ => { }).Status);
        Assert.Throws<ArgumentOutOfRangeException>(() => Solve(run => run.StepTowards(run.Vertex, 1.5)));
        Assert.Throws<InvalidOperationException>(() => Solve(run => run.Vertex.MoveTowards(run.CopyX(), 0.5)));
        Assert.Throws<InvalidOperationException>(() =>
            Solve(run =>
            {
                run.StepTowards(run.Vertex, 0.5);
                run.StepTowards(run.Vertex, 0.5);
            })
        );
    }

    [Fact]
    public void An_own_step_rule_sees_the_segment_and_must_stay_on_it()
    {
        // From 0 towards (2, 0), φ(t) = ½((2t − 2)² + 1).
        var checking = new Rule(segment =>
        {
            AssertClose(
                [0, -4, 4, -3, 2.5, 1.625],
                [segment.Iteration, segment.Slope, segment.SquaredLength, segment.SlopeAt(0.25), segment.ValueAt(0), segment.ValueAt(0.25)],
                1e-14
            );
            return 0.25;
        });
        Solution Solve(IStepRule rule, int steps) =>
            FrankWolfe.Minimize(P, new L1Ball(2), new Pairwise(), new() { StepRule = StepRule.From(() => rule), MaxIterations = steps });

        Assert.Equal([0.5, 0], Solve(checking, 1).X);
        AssertClose([1.5, 0.5], Solve(new Armijo(), 1000).X, 1e-5);
        Assert.Contains("share 2,", Assert.Throws<ArgumentException>(() => Solve(new Rule(_ => 2), 1)).Message);
    }

    [Fact]
    public void Own_projections_reach_the_built_in_regions_answers_at_any_scale() => ForAll(150, random =>
        {
            int rows = random.Next(3, 60),
                n = random.Next(1, 40);
            double scale = Math.Pow(10, random.Next(-6, 7));
            double[] units = [.. Enumerable.Range(0, n).Select(_ => Math.Pow(10, 2 * random.NextDouble() - 1) / scale)];
            var a = DenseMatrix.FromColumnMajor(
                [.. random.Gaussians(rows * n).Select((entry, e) => (entry + Math.Sin(e % rows)) * units[e / rows])],
                rows,
                n
            );
            var f = new LeastSquares(a, random.Gaussians(rows));
            double[] lower = [.. random.Gaussians(n).Select(entry => scale * entry / 4)],
                upper = [.. lower.Select(entry => entry + scale * random.NextDouble())];

            foreach (
                var (own, builtIn) in new (IRegion, IRegion)[]
                {
                    (new OwnBox(lower, upper), new Box(lower, upper)),
                    (new OwnSimplex(scale), new Simplex(scale)),
                }
            )
            {
                var (solution, known) = (FrankWolfe.Minimize(f, own), FrankWolfe.Minimize(f, builtIn));
                Assert.Equal(Status.Converged, solution.Status);
                Assert.Equal(known.Value, solution.Value, 1e-9 + solution.Gap + known.Gap);
                Assert.True(((Region)builtIn).Contains(solution.X));
            }
        });

    [Fact]
    public void A_projection_onto_another_set_than_the_oracles_is_refused() =>
        Assert.Contains(
            "disagree",
            Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(P, new OwnSimplex(1, projectedTotal: 2))).Message
        );

    private sealed class Lambda(Func<MethodRun, Action> begin) : CustomMethod
    {
        protected override Action Begin(MethodRun run) => begin(run);
    }

    private sealed class Rule(Func<Segment, double> share) : IStepRule
    {
        public double Share(Segment segment) => share(segment);
    }

    /// <summary>It knows only the Euclidean projection, by sorting.</summary>
    private sealed class OwnSimplex(double total, double? projectedTotal = null) : IProjectingRegion
    {
        public void Minimize(ReadOnlySpan<double> gradient, Atom atom) => new Simplex(total).Minimize(gradient, atom);

        public void Project(Span<double> point, ReadOnlySpan<double> weights)
        {
            double[] sorted = [.. point.ToArray().OrderDescending()];
            double shift = Enumerable.Range(1, sorted.Length).Max(k => (sorted.Take(k).Sum() - (projectedTotal ?? total)) / k);
            foreach (ref double entry in point)
                entry = Math.Max(0, entry - shift);
        }

        public void DescribeFace(ReadOnlySpan<double> x, Span<bool> isFree, Span<double> normal)
        {
            normal.Fill(1);
            for (int j = 0; j < x.Length; j++)
                isFree[j] = x[j] > 0;
        }
    }
}
