using CsCheck;
using RkFw.Schemes;

namespace RkFw.Tests;

public static class Problems
{
    /// <summary>A = I₂ and y = (2, 1). Over the 1-norm ball of radius 2 its answer is (1.5, 0.5).</summary>
    public static LeastSquares P => new(Identity(2), [2, 1]);

    /// <summary>Every method that keeps its iterates in the region.</summary>
    public static IReadOnlyDictionary<string, Method> Feasible { get; } =
        new Method[]
        {
            new Vanilla(),
            new Averaged(),
            new Lookahead(),
            new AveragedGradient(),
            new Momentum(),
            new Nesterov(),
            new Away(),
            new Pairwise(),
            new Blended(),
            new Corrective(),
        }
            .Select(method => (Name: method.GetType().Name.ToLowerInvariant(), Method: method))
            .Concat(
                Catalogue
                    .All.Where(method => method.Certificate.FeasibleFrom is not null)
                    .Select(method => (Name: method.Certificate.Name, Method: (Method)method))
            )
            .ToDictionary(entry => entry.Name, entry => entry.Method);

    public static TheoryData<string> MethodNames => [.. Feasible.Keys];

    public static Method Named(string name) => Feasible.GetValueOrDefault(name) ?? Catalogue.Find(name);

    public static SolveOptions Steps(int count) => new() { MaxIterations = count, Tolerance = 0 };

    /// <summary>Runs a property on a fixed sequence of generators, so that every run sees the same cases.</summary>
    public static void ForAll(int cases, Action<Random> property)
    {
        var sequence = new PCG(1, 1);
        string[] failures =
        [
            .. Enumerable
                .Range(0, cases)
                .Select(_ => Gen.Int.Uniform.Generate(sequence, null, out var _))
                .Select(seed => Record.Exception(() => property(new(seed))) is { } fault ? $"With seed {seed}: {fault}" : null)
                .OfType<string>(),
        ];
        Assert.True(failures.Length == 0, $"{failures.Length} of {cases} cases failed.\n{string.Join('\n', failures.Take(40))}");
    }

    public static DenseMatrix Identity(int n) =>
        DenseMatrix.FromColumnMajor([.. Enumerable.Range(0, n * n).Select(e => e / n == e % n ? 1.0 : 0)], n, n);

    /// <summary>The same objective as a user's own, which takes away every fast path.</summary>
    public static Objective Opaque(IObjective objective) => new(objective.Dimension, objective.Evaluate);

    /// <summary>One column-major matrix in each layout: 0 as it is, 1 row-major, 2 sparse, and rounded to floats 3 as it is and 4 row-major.</summary>
    public static Matrix Layout(int layout, double[] values, int rows)
    {
        int columns = values.Length / rows;
        if (layout == 0)
            return DenseMatrix.FromColumnMajor(values, rows, columns);
        if (layout == 3)
            return SingleMatrix.FromColumnMajor([.. values.Select(entry => (float)entry)], rows, columns);
        if (layout == 4)
            return SingleMatrix.FromRowMajor([.. values.Select((_, e) => (float)values[e % columns * rows + e / columns])], rows, columns);
        if (layout == 1)
        {
            return DenseMatrix.FromRowMajor(
                [.. Enumerable.Range(0, values.Length).Select(e => values[e % columns * rows + e / columns])],
                rows,
                columns
            );
        }

        int[] stored = [.. Enumerable.Range(0, values.Length).Where(e => values[e] != 0)];
        int[] starts =
        [
            .. Enumerable.Range(0, columns + 1).Select(j => Array.BinarySearch(stored, j * rows) is var at && at >= 0 ? at : ~at),
        ];
        return SparseMatrix.FromCompressedColumns(
            [.. stored.Select(e => values[e])],
            [.. stored.Select(e => e % rows)],
            starts,
            rows,
            columns
        );
    }

    /// <summary>The paper's compressed sensing: a tenth of the weights planted, observed exactly or by sign.</summary>
    public static (LinearModel Model, double PlantedNorm) Sensing(int rows, int columns, bool bySign, int seed = 1)
    {
        var random = new Random(seed);
        var a = DenseMatrix.FromColumnMajor(random.Gaussians(rows * columns), rows, columns);
        double[] planted = [.. Enumerable.Range(0, columns).Select(j => j % 10 == 0 ? random.Gaussian() : 0)],
            y = a.Multiply(planted);
        return (bySign ? new Logistic(a, [.. y.Select(score => (double)Math.Sign(score))]) : new LeastSquares(a, y), planted.Sum(Math.Abs));
    }

    public static List<double[]> PathOf(IObjective objective, IRegion region, Method method, SolveOptions options)
    {
        List<double[]> path = [];
        FrankWolfe.Minimize(
            objective,
            region,
            method,
            options with
            {
                Callback = progress =>
                {
                    path.Add([.. progress.X]);
                    return true;
                },
            }
        );
        return path;
    }
}

/// <summary>A built-in region as a user's own, of which the solver knows only the oracle.</summary>
public sealed class OracleOnly(IRegion region) : IRegion
{
    public void Minimize(ReadOnlySpan<double> gradient, Atom atom) => region.Minimize(gradient, atom);
}
