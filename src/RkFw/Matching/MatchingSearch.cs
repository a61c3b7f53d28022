using System.Numerics.Tensors;

namespace RkFw;

/// <summary>One start of a graph matching: Frank-Wolfe steps on the doubly stochastic matrices, the nearest permutation, and exchanges.</summary>
internal static class MatchingSearch
{
    /// <summary>As in SciPy. Twice as many change little, since only the nearest permutation is kept.</summary>
    private const int MostSteps = 30;

    /// <param name="problem">What to minimise.</param>
    /// <param name="random">Null to start at the centre.</param>
    /// <param name="cancellation">Abandons the search.</param>
    public static int[] From(AssignmentProblem problem, Random? random, CancellationToken cancellation)
    {
        int n = problem.Size;

        using var run = new Run(problem.Form, new BirkhoffPolytope(n) { KeepsPrices = true }, new Corrective(), StepOptions.Usual);
        run.Deadline = Deadline.FromNow(null, cancellation);
        run.X.Place(Start(n, random));
        run.Measure();
        using var steps = new VertexCorrection(run);
        for (int step = 0; step < MostSteps && run.AllowsMore() && steps.Step() == Outcome.Moved; step++)
            run.Measure();

        double[] costs = run.X.Gradient;
        TensorPrimitives.Negate<double>(run.X.X, costs);
        var nearest = new Atom(n * n);
        new BirkhoffPolytope(n).Minimize(costs, nearest);
        int[] assignment = new int[n];
        foreach (int entry in nearest.Indices)
            assignment[entry / n] = entry % n;

        problem.Form.Linear.CopyTo(costs);
        problem.Form.AddProduct(nearest, 1, costs);
        return new Exchanges(problem, assignment, costs).Polish(cancellation);
    }

    /// <summary>The centre, with noise from which each row's and each column's mean is taken out.</summary>
    private static double[] Start(int n, Random? random)
    {
        double[] start = new double[n * n],
            means = new double[n];
        for (int i = 0; i < n && random is not null; i++)
        {
            var row = start.AsSpan(i * n, n);
            foreach (ref double entry in row)
                entry = random.NextDouble() / n;
            TensorPrimitives.Subtract(row, Vectors.Sum(row) / n, row);
            Vectors.AddScaled(means, 1.0 / n, row);
        }

        TensorPrimitives.Subtract(1.0 / n, means, means);
        Vectors.AddScaledToEach(start, 1, means);
        return start;
    }
}
