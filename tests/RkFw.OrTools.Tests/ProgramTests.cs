using System.Globalization;

namespace RkFw.OrTools.Tests;

public class ProgramTests
{
    private const double Open = double.PositiveInfinity;

    private static readonly int Cases = CasesOr(150);

    /// <summary>Seeds of rare kinds: sets that the first linear programme finds no point of, and optima with a ray along which f is level.</summary>
    private static readonly int[] ThinSets = [45957, 83214, 83645],
        LevelRays = [67421, 71694, 76295];

    [SharedFact]
    public void The_Maros_Meszaros_programmes_reach_their_published_values() =>
        Assert.All(
            File.ReadLines(Paths.Shared("data/programs/optima.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Append(["shell", "1208825346"]),
            cells =>
            {
                // The list has these two to an absolute 1e-6 only. Maros and Mészáros give the first, and the second is a sum of squares that can vanish.
                double optimum = cells[0] switch
                {
                    "GOULDQP2" => 1.8427450e-4,
                    "S268" => 0,
                    _ => double.Parse(cells[1], CultureInfo.InvariantCulture),
                };
                var program = QuadraticProgram.Load(Paths.Shared($"data/programs/{cells[0]}.mps.gz"));
                var solution = FrankWolfe.Minimize(program.Objective, program.Region);
                Assert.Equal(Status.Converged, solution.Status);
                Assert.Equal(optimum, solution.Value, 1e-6 * Math.Max(Math.Abs(optimum), 1e-4));
            }
        );

    [SharedFact]
    public void Loading_and_solving_honour_the_token()
    {
        string path = Paths.Shared("data/programs/greenbea.mps.gz");
        Assert.ThrowsAny<OperationCanceledException>(() => Polytope.Load(path, new CancellationToken(canceled: true)));
        var program = QuadraticProgram.Load(path);
        Assert.Equal(-72555248.13, FrankWolfe.Minimize(program.Objective, program.Region).Value, 1.0);
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            FrankWolfe.Minimize(program.Objective, program.Region, cancellationToken: soon.Token)
        );
    }

    /// <summary>The simplex method's own path, which an objective that hides its Hessian takes.</summary>
    [SharedTheory]
    [InlineData("QSCORPIO", 1880.5096)]
    [InlineData("shell", 1208825346)]
    [InlineData("PRIMALC8", -18309.43)]
    public void The_oracle_alone_gives_a_true_bound(string name, double optimum)
    {
        var program = QuadraticProgram.Load(Paths.Shared($"data/programs/{name}.mps.gz"));
        var solution = FrankWolfe.Minimize(
            new Objective(program.Objective.Dimension, program.Objective.Evaluate),
            program.Region,
            new() { MaxIterations = 30 }
        );
        Assert.InRange(optimum, solution.Value - solution.Gap - 1e-6 * Math.Abs(optimum), solution.Value + 1e-6 * Math.Abs(optimum));
    }

    [Theory]
    [InlineData(1, -Open, 2e9, -1, -1.5, -1.5)]
    [InlineData(-1, 0, Open, 1, -1.5, -0.5)]
    public void A_big_M_row_holds(double sign, double rowLower, double rowUpper, double costOfX, double costOfZ, double optimum)
    {
        var polytope = new Polytope(
            DenseMatrix.FromRows([
                [1, sign * 2e9],
            ]),
            [rowLower],
            [rowUpper],
            [0, 0],
            [2e9, 1],
            integers: [1]
        );
        var solution = FrankWolfe.Minimize(
            new Quadratic(
                DenseMatrix.FromRows([
                    [0, 0],
                    [0, 0],
                ]),
                [costOfX / 2e9, costOfZ]
            ),
            polytope
        );
        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(optimum, solution.Value, 1e-9);
    }

    /// <summary>The optimum is planted: the costs are chosen so that the Karush-Kuhn-Tucker conditions hold at a chosen point.</summary>
    [Fact]
    public void Units_redundant_rows_and_idle_bounds_change_no_value()
    {
        List<string> shortfalls = [],
            faults = [];
        foreach (int seed in Enumerable.Range(0, Cases).Union([.. ThinSets, .. LevelRays]))
        {
            var random = new Random(seed);
            int n = random.Next(2, 25),
                m = random.Next(1, 20),
                rank = random.Next(n + 2),
                span = random.Next(3) * 3;
            double[] Sparse() => [.. random.Gaussians(n).Select(entry => random.Next(3) == 0 ? entry : 0)];
            double[][] a = [.. Enumerable.Range(0, m).Select(_ => Sparse())],
                b = [.. Enumerable.Range(0, rank).Select(_ => Sparse())];
            double[] x = random.Gaussians(n),
                costs = [.. x.Select((_, j) => -b.Sum(row => row[j] * Dot(row, x)))];
            double idle = random.Next(2) == 0 ? Open : Math.Pow(10, random.Next(3, 19));

            // Each bound holds with a multiplier, holds without one, is slack, or is idle.
            (double Lower, double Upper, double Multiplier) Around(double value) =>
                random.Next(6) switch
                {
                    0 => (value, idle, random.NextDouble()),
                    1 => (-idle, value, -random.NextDouble()),
                    2 => (value, value, random.Gaussian()),
                    3 => (value, value + 1, 0),
                    4 => (value - 1, idle, 0),
                    _ => (-idle, idle, 0),
                };
            var bounds = Array.ConvertAll(x, Around);
            var rows = a.Select(row => (Entries: row, Sides: Around(Dot(row, x)))).ToList();
            costs = [.. costs.Select((cost, j) => cost + bounds[j].Multiplier + rows.Sum(row => row.Entries[j] * row.Sides.Multiplier))];
            double optimum = Dot(costs, x) + b.Sum(row => Math.Pow(Dot(row, x), 2)) / 2;
            foreach (var (first, second) in rows.Zip(rows.Skip(1)).Where(_ => random.Next(3) == 0).ToList())
            {
                rows.Add(
                    (
                        [.. first.Entries.Zip(second.Entries, (p, q) => p + q)],
                        (first.Sides.Lower + second.Sides.Lower, first.Sides.Upper + second.Sides.Upper, 0)
                    )
                );
            }

            double Unit() => Math.Pow(10, span * (2 * random.NextDouble() - 1));
            double[] units = [.. x.Select(_ => Unit())],
                scales = [.. rows.Select(_ => Unit())];
            var polytope = new Polytope(
                DenseMatrix.FromRows([
                    .. rows.Zip(scales, (row, scale) => row.Entries.Zip(units, (entry, unit) => scale * entry * unit).ToArray()),
                ]),
                [.. rows.Zip(scales, (row, scale) => row.Sides.Lower * scale)],
                [.. rows.Zip(scales, (row, scale) => row.Sides.Upper * scale)],
                [.. bounds.Zip(units, (bound, unit) => bound.Lower / unit)],
                [.. bounds.Zip(units, (bound, unit) => bound.Upper / unit)]
            );
            var f = new Quadratic(
                DenseMatrix.FromRows([
                    .. units.Select((left, i) => units.Select((right, j) => left * right * b.Sum(row => row[i] * row[j])).ToArray()),
                ]),
                [.. costs.Zip(units, (cost, unit) => cost * unit)]
            );

            var solution = FrankWolfe.Minimize(f, polytope, new() { MaxIterations = 200 });
            string what =
                $"With seed {seed}: {n} by {rows.Count}, span {span}, idle {idle}: {solution.Status} after {solution.Iterations} at {solution.Value} with gap {solution.Gap}, for {optimum}";
            double[] found = [.. solution.X.Zip(units, (entry, unit) => entry * unit)];
            double allowed = 1e-6 * (1 + found.Max(Math.Abs));
            bool isInside = rows.TrueForAll(row =>
                    Dot(row.Entries, found) >= row.Sides.Lower - allowed && Dot(row.Entries, found) <= row.Sides.Upper + allowed
                ),
                isRight = isInside && Math.Abs(solution.Value - optimum) <= 2e-6 * (1 + Math.Abs(optimum));
            if (solution.Status is Status.Unbounded or Status.NotConvex || (solution.Status == Status.Converged && !isRight))
                faults.Add($"{what}, inside {isInside}, size {found.Max(Math.Abs)}");
            else if (solution.Status != Status.Converged)
                shortfalls.Add(what);
        }

        Assert.True(
            faults.Count == 0,
            $"{faults.Count} cases failed, and {shortfalls.Count} more fell short.\n{string.Join('\n', faults.Concat(shortfalls))}"
        );

        Assert.True(shortfalls.Count <= Cases / 100, $"{shortfalls.Count} cases failed.\n{string.Join('\n', shortfalls)}");
    }

    [Theory]
    [InlineData("quadratic")]
    [InlineData("logistic")]
    [InlineData("own")]
    public void An_unbounded_set_is_solved_for_any_objective(string kind)
    {
        // On x + y ≥ 2 and x − y ≤ 5, each is least at (1, 1).
        var polytope = new Polytope(
            DenseMatrix.FromRows([
                [1, 1],
                [1, -1],
            ]),
            [2, -Open],
            [Open, 5],
            [-Open, -Open],
            [Open, Open]
        );
        var identity = DenseMatrix.FromRows([
            [1, 0],
            [0, 1],
        ]);
        IObjective f = kind switch
        {
            "quadratic" => new Quadratic(identity),
            "logistic" => new Logistic(identity, [0, 0]),
            _ => new Objective(2, new Quadratic(identity).Evaluate),
        };
        var solution = FrankWolfe.Minimize(f, polytope);
        Assert.Equal(Status.Converged, solution.Status);
        AssertClose([1, 1], solution.X, 1e-3);
        Assert.InRange(solution.Reach, 900, Open);
        Assert.Contains("compact set", Assert.Throws<ArgumentException>(() => FrankWolfe.Minimize(f, polytope, new Vanilla())).Message);
    }

    [Fact]
    public void An_answer_on_a_face_still_has_its_vertices()
    {
        var triangle = new Polytope(
            DenseMatrix.FromRows([
                [1, 1],
            ]),
            [-Open],
            [1],
            [0, 0],
            [Open, Open]
        );
        var solution = FrankWolfe.Minimize(
            new Quadratic(
                DenseMatrix.FromRows([
                    [1, 0],
                    [0, 1],
                ]),
                [-1, -0.5]
            ),
            triangle
        );
        var atoms = solution
            .Atoms.Where(share => share.Weight > 1e-9)
            .OrderBy(share => share.Weight)
            .SelectMany(share => share.Atom.ToArray().Append(share.Weight));
        AssertClose([0, 1, 0.25, 1, 0, 0.75], atoms, 1e-9);
    }
}
