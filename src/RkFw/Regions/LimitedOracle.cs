using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The oracle of a 1-norm ball within limits. It is a fractional knapsack, whose budget is what the limits leave of the radius.</summary>
internal static class LimitedOracle
{
    /// <summary>Writes the atom, and returns what one more unit of radius would gain.</summary>
    public static double Solve(Axes axes, ReadOnlySpan<double> gradient, Atom atom)
    {
        var bounds = axes.Bounds!;
        double budget = Math.Max(0, axes.Radius - axes.LeastNorm());
        using Scratch gains = new(gradient.Length),
            shares = new(gradient.Length);
        var candidates = FindCandidates(axes, gradient, budget, gains.Span, shares.Span);
        double price = Knapsack.Fill(gains.Span[..candidates.Count], shares.Span[..candidates.Count], budget);

        void Add(int j, double entry)
        {
            atom.Add(j, entry);
            atom.Cost += axes.Lambda * (axes.Weights?[j] ?? 1) * Math.Abs(entry);
        }

        foreach (var (i, j) in candidates.Index())
        {
            Add(
                j,
                Math.Clamp(
                    bounds.Nearest(j) - Math.CopySign(shares.Span[i] / (axes.Weights?[j] ?? 1), gradient[j]),
                    bounds.Lower[j],
                    bounds.Upper[j]
                )
            );
        }
        foreach (int j in bounds.KeptFromZero.Where(j => candidates.BinarySearch(j) < 0))
            Add(j, bounds.Nearest(j));

        atom.IsAtExtent = price > 0 && axes.Lambda > 0;
        return price;
    }

    /// <summary>The axes, rising, that gain more than every earlier one with room for the whole budget. No other can get any of it.</summary>
    [MethodImpl(Simd.Hot)]
    private static List<int> FindCandidates(Axes axes, ReadOnlySpan<double> gradient, double budget, Span<double> gains, Span<double> rooms)
    {
        List<int> candidates = [];
        double least = 0;
        for (int j = 0; j < gradient.Length; j = Vectors.SkipSmaller(gradient, j + 1, axes.Weights is null ? least + axes.Lambda : 0))
        {
            double weight = axes.Weights?[j] ?? 1,
                gain = Math.Abs(gradient[j]) / weight - axes.Lambda;
            if (gain <= least || weight * axes.Bounds!.Room(j, gradient[j]) is not (> 0 and double room))
                continue;

            (gains[candidates.Count], rooms[candidates.Count]) = (gain, room);
            candidates.Add(j);
            least = room >= budget ? gain : least;
        }

        return candidates;
    }
}
