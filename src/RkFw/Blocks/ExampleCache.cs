using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>One block of the dual: the labellings that an example's oracle gave, with convex weights. At first all weight is on the true one.</summary>
internal sealed class ExampleCache
{
    /// <summary>Their products grow as the square of this. Beyond it the lightest are merged.</summary>
    private const int MostLabellings = 48;

    /// <summary>A labelling without weight is dropped after so many visits, each of which it slows.</summary>
    private const int MostIdle = 10;

    /// <summary>The other blocks soon move w, so a block is not worth solving exactly.</summary>
    private const int MostSteps = 6;

    private readonly List<Labelling> _labellings =
    [
        new([], [], loss: 0)
        {
            Weight = 1,
            AppliedWeight = 1,
            Products = { 0 },
        },
    ];

    public int Count => _labellings.Count;

    public long Bytes { get; private set; }

    /// <summary>The most violated labelling, when they were last scored.</summary>
    public Labelling Best => Extremes().Best;

    /// <summary>The weighted mean of the violations. The block's gap is the greatest of all violations less this, over n.</summary>
    public double MeanViolation
    {
        get
        {
            double sum = 0;
            foreach (var labelling in _labellings)
                sum += labelling.Weight * labelling.Violation;
            return sum;
        }
    }

    public void Score(ReadOnlySpan<double> w)
    {
        foreach (var labelling in _labellings)
            labelling.Violation = labelling.Loss - labelling.Dot(w);
    }

    /// <summary>Adds the block's part of w, from weights that sum to 1 whatever rounding did to them.</summary>
    public void AddTo(Span<double> w, double scale)
    {
        double total = _labellings.Sum(labelling => labelling.Weight);
        foreach (var labelling in _labellings)
            labelling.AddTo(w, scale * (labelling.AppliedWeight = labelling.Weight /= total));
    }

    /// <param name="labelling">A new one.</param>
    /// <param name="zeros">Scratch as long as w, which is left as it came.</param>
    public void Add(Labelling labelling, Span<double> zeros)
    {
        if (Count == MostLabellings)
            Shrink(zeros);
        labelling.AddTo(zeros, 1);
        foreach (var other in _labellings)
        {
            labelling.Products.Add(other.Dot(zeros));
            other.Products.Add(labelling.Products[^1]);
        }

        labelling.Products.Add(labelling.Dot(zeros));
        labelling.AddTo(zeros, -1);
        _labellings.Add(labelling);
        Bytes += labelling.Bytes;
    }

    /// <summary>Drops the lightest labelling. If it has weight, its mean with the next lightest replaces both, which leaves w as it is.</summary>
    public void Shrink(Span<double> zeros)
    {
        var first = Remove(_labellings.MinBy(labelling => (labelling.Weight, -labelling.Idle))!);
        if (first.Weight == 0)
            return;

        var second = Remove(_labellings.MinBy(labelling => labelling.Weight)!);
        double weight = first.Weight + second.Weight,
            share = second.Weight / weight;
        first.AddTo(zeros, 1 - share);
        second.AddTo(zeros, share);
        var mean = Labelling.Gather(zeros, [.. first.Indices, .. second.Indices], double.Lerp(first.Loss, second.Loss, share));
        (mean.Weight, mean.AppliedWeight, mean.Violation) = (weight, weight, double.Lerp(first.Violation, second.Violation, share));
        Add(mean, zeros);
    }

    /// <summary>Pairwise steps among the scored labellings, on their products alone. Then w follows.</summary>
    /// <param name="w">The weights.</param>
    /// <param name="scale">1/(λn).</param>
    [MethodImpl(Simd.Hot)]
    public void Correct(Span<double> w, double scale)
    {
        var labellings = CollectionsMarshal.AsSpan(_labellings);
        for (int step = 0; step < MostSteps; step++)
        {
            var (best, worst, to, from) = Extremes();
            if (best.Violation <= worst.Violation)
                break;

            double curvature = scale * (best.Products[to] - 2 * best.Products[from] + worst.Products[from]),
                mass = curvature > 0 ? Math.Min(worst.Weight, (best.Violation - worst.Violation) / curvature) : worst.Weight;
            (best.Weight, worst.Weight) = (best.Weight + mass, worst.Weight - mass);
            for (int j = 0; j < labellings.Length; j++)
                labellings[j].Violation -= mass * scale * (best.Products[j] - worst.Products[j]);
        }

        for (int j = Count - 1; j >= 0; j--)
        {
            var labelling = _labellings[j];
            if (labelling.Weight != labelling.AppliedWeight)
                labelling.AddTo(w, scale * (labelling.Weight - labelling.AppliedWeight));
            (labelling.AppliedWeight, labelling.Idle) = (labelling.Weight, labelling.Weight > 0 ? 0 : labelling.Idle + 1);
            if (labelling.Idle > MostIdle)
                Remove(labelling);
        }
    }

    /// <summary>The most violated labelling, the least violated that has weight, and their places.</summary>
    private (Labelling Best, Labelling Worst, int To, int From) Extremes()
    {
        var labellings = CollectionsMarshal.AsSpan(_labellings);
        var (to, from) = (0, -1);
        for (int j = 0; j < labellings.Length; j++)
        {
            if (labellings[j].Violation > labellings[to].Violation)
                to = j;
            if (labellings[j].Weight > 0 && (from < 0 || labellings[j].Violation < labellings[from].Violation))
                from = j;
        }

        return (labellings[to], labellings[from], to, from);
    }

    private Labelling Remove(Labelling labelling)
    {
        int place = _labellings.IndexOf(labelling);
        _labellings.RemoveAt(place);
        foreach (var other in _labellings)
            other.Products.RemoveAt(place);
        Bytes -= labelling.Bytes;
        return labelling;
    }
}
