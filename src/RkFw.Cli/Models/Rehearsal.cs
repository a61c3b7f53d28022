using System.Runtime.CompilerServices;

namespace RkFw.Cli;

/// <summary>Has a spare core compile the solver, by running a tiny fit, while the first core reads the data.</summary>
internal static class Rehearsal
{
    public static void Start()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled)
            new Thread(Fit) { IsBackground = true }.Start();
    }

    private static void Fit()
    {
        using var threads = Workers.Allow(1);
        var a = DenseMatrix.FromColumnMajor([1, 2, 3, 4, 1, 0, 0, 2], rows: 4, columns: 2);
        FrankWolfe.Minimize(new LeastSquares(a, [1, 3, 2, 5], new() { Intercept = true }), new L1Ball(1));
    }
}
