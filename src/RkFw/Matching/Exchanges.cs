using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Improves a permutation by exchanging the partners of two nodes. The gradient says what each exchange would gain, and follows those that are made.</summary>
internal sealed class Exchanges(AssignmentProblem problem, int[] assignment, double[] gradient)
{
    /// <summary>The length of the tabu search. On QAPLIB it nearly halves the mean excess.</summary>
    private const int TabuSteps = 40;

    /// <summary>For so many steps a node may not return to a partner that it left.</summary>
    private const int Tenure = 12;

    private readonly int _n = problem.Size;
    private readonly double[] _changes = new double[problem.Size];
    private readonly double _noise = 1e-12 * Vectors.LargestMagnitude(gradient);

    /// <summary>A permutation that no exchange improves.</summary>
    public int[] Polish(CancellationToken cancellation)
    {
        while (TrySweep())
            cancellation.ThrowIfCancellationRequested();
        return TabuSearch(cancellation);
    }

    /// <summary>Gives each node in turn its best exchange, if any gains.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TrySweep()
    {
        bool hasGained = false;
        for (int r = 0; r < _n; r++)
        {
            var changes = Changes(r, _n);
            int best = Vectors.IndexOfMin(changes);
            if (changes[best] >= -_noise)
                continue;
            Exchange(r, best);
            hasGained = true;
        }

        return hasGained;
    }

    /// <summary>Taillard's search: makes the best exchange even if it loses, but undoes no recent one except for a record. It never ends on a record.</summary>
    [MethodImpl(Simd.Hot)]
    private int[] TabuSearch(CancellationToken cancellation)
    {
        int[] record = [.. assignment],
            barredUntil = new int[_n * _n];
        double aboveRecord = 0;
        for (int step = 0, end = TabuSteps; step < end; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (first, second, least) = (-1, -1, double.PositiveInfinity);
            for (int r = 0; r < _n; r++)
            {
                var changes = Changes(r, r);
                for (int s = 0; s < changes.Length; s++)
                {
                    double change = changes[s];
                    if (change < least && (aboveRecord + change < -_noise || !IsBarred(r, s)))
                        (first, second, least) = (r, s, change);
                }
            }

            if (first < 0)
                break;
            barredUntil[first * _n + assignment[first]] = barredUntil[second * _n + assignment[second]] = step + Tenure;
            Exchange(first, second);
            aboveRecord += least;
            if (aboveRecord < -_noise)
                (record, aboveRecord, end) = ([.. assignment], 0, Math.Max(end, step + 2));

            bool IsBarred(int r, int s) => step < barredUntil[r * _n + assignment[s]] || step < barredUntil[s * _n + assignment[r]];
        }

        return record;
    }

    /// <summary>By how much the cost would change if r were exchanged with each of the first nodes.</summary>
    [MethodImpl(Simd.Hot)]
    private Span<double> Changes(int r, int nodes)
    {
        var (n, p) = (_n, assignment[r]);
        ReadOnlySpan<int> partners = assignment;
        ReadOnlySpan<double> slopes = gradient,
            own = slopes.Slice(r * n, n),
            first = problem.FirstSpreads.AsSpan(r * n, nodes),
            second = problem.SecondSpreads.AsSpan(p * n, n);
        var changes = _changes.AsSpan(0, nodes);
        double left = own[p];
        for (int s = 0; s < changes.Length; s++)
        {
            int q = partners[s];
            changes[s] = own[q] - left + (slopes[s * n + p] - slopes[s * n + q]) + first[s] * second[q];
        }

        return changes;
    }

    private void Exchange(int r, int s)
    {
        problem.Form.AddExchange(r, s, assignment[r], assignment[s], gradient);
        (assignment[r], assignment[s]) = (assignment[s], assignment[r]);
    }
}
