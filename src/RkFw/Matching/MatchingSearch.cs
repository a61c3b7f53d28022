using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
        while (TryExchange(problem, assignment, costs))
            cancellation.ThrowIfCancellationRequested();
        return assignment;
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

    /// <summary>Gives each node in turn its best exchange, if any gains. The gradient says what each would, and follows those that are made.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool TryExchange(AssignmentProblem problem, int[] assignment, double[] gradient)
    {
        var (a, b, n) = (problem.First, problem.Second, problem.Size);
        double noise = 1e-12 * Vectors.LargestMagnitude(gradient);
        bool hasGained = false;
        for (int r = 0; r < n; r++)
        {
            var (best, least, p) = (-1, -noise, assignment[r]);
            for (int s = 0; s < n; s++)
            {
                int q = assignment[s];
                double slope = gradient[r * n + q] + gradient[s * n + p] - gradient[r * n + p] - gradient[s * n + q],
                    change = slope + problem.Sign * (a[r, r] + a[s, s] - a[r, s] - a[s, r]) * (b[p, p] + b[q, q] - b[p, q] - b[q, p]);
                if (change < least)
                    (best, least) = (s, change);
            }

            if (best < 0)
                continue;
            problem.Form.AddExchange(r, best, p, assignment[best], gradient);
            (assignment[r], assignment[best], hasGained) = (assignment[best], p, true);
        }

        return hasGained;
    }
}
