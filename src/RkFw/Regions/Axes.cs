using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A polytope whose vertices lie on the axes, at radius/weightⱼ. Its atoms are one-hot and can be ranked, which is what
/// the Gram cache and the corrective method live on.
/// </summary>
/// <param name="Radius">The bound on Σ weightⱼ|xⱼ|.</param>
/// <param name="Weights">Null for all ones.</param>
/// <param name="Signed">Whether the negative side of each axis has a vertex too.</param>
/// <param name="HasOrigin">Whether the sum may fall short of the radius.</param>
internal sealed record Axes(double Radius, double[]? Weights, bool Signed, bool HasOrigin)
{
    /// <summary>Limits that cut the polytope. Its vertices are then no longer one-hot, but a hull of one-hot atoms with bounded weights is the same set.</summary>
    public Bounds? Bounds { get; init; }

    /// <summary>Under a penalty, what each unit of the norm costs.</summary>
    public double Lambda { get; init; }

    /// <summary>The size of the vertices on axis j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Reach(int j) => Weights is null ? Radius : Radius / Weights[j];

    /// <summary>The better vertex on axis j, for this entry of the gradient.</summary>
    public double Vertex(int j, double gradient) => Signed && gradient > 0 ? -Reach(j) : Reach(j);

    public double NormOf(ReadOnlySpan<double> x) => Weights is null ? Vectors.SumOfMagnitudes(x) : Vectors.DotOfMagnitudes(x, Weights);

    /// <summary>The norm of the point within the bounds that is nearest to the origin.</summary>
    public double LeastNorm() => Bounds?.KeptFromZero.Sum(j => Math.Abs(Bounds.Nearest(j)) * (Weights?[j] ?? 1)) ?? 0;

    /// <inheritdoc cref="INormBall.Multiplier"/>
    public double Multiplier(ReadOnlySpan<double> gradient)
    {
        if (Bounds is not null)
            return LimitedOracle.Solve(this, gradient, new(gradient.Length));

        using var scratch = new Scratch(Weights is null ? 0 : gradient.Length);
        if (Weights is not null)
            TensorPrimitives.Divide<double>(gradient, Weights, scratch.Span);
        var scaled = Weights is null ? gradient : scratch.Span;
        return Signed ? Vectors.LargestMagnitude(scaled) : Math.Max(0, -scaled[Vectors.IndexOfMin(scaled)]);
    }

    public void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        if (Bounds is not null)
        {
            LimitedOracle.Solve(this, gradient, atom);
            return;
        }
        if (Weights is not null)
        {
            double[] scaled = atom.Workspace.State(this, gradient.Length, static (_, dimension) => new double[dimension]);
            TensorPrimitives.Divide<double>(gradient, Weights, scaled);
            gradient = scaled;
        }

        int best = Signed ? Vectors.IndexOfMaxMagnitude(gradient) : Vectors.IndexOfMin(gradient);
        if (Signed || !HasOrigin || gradient[best] < 0)
            atom.Add(best, Vertex(best, gradient[best]));
    }

    /// <summary>Whether these are the same axes as some others, only longer, so that they hold them.</summary>
    public bool Enlarges(Axes other) =>
        HasOrigin
        && other.HasOrigin
        && Signed == other.Signed
        && other.Radius > 0
        && Radius >= other.Radius
        && Weights.AsSpan().SequenceEqual(other.Weights)
        && (Bounds?.AreSameAs(other.Bounds) ?? other.Bounds is null);

    public Projection NewProjection(int dimension)
    {
        if (!HasOrigin)
            return BoxProjection.Capped(dimension, double.PositiveInfinity, Radius, Weights);

        double[] weights = Weights ?? Vectors.Filled(dimension, 1);
        return Bounds is null ? L1Projection.Capped(weights, double.PositiveInfinity, Radius, Signed) : new(weights, Bounds, Radius);
    }

    /// <summary>The mean of the vertices on the positive side, and of the origin if there is one.</summary>
    public double[] Centre(int dimension) => [.. Enumerable.Range(0, dimension).Select(j => Reach(j) / (dimension + (HasOrigin ? 1 : 0)))];

    public Mixture Split(double[] x)
    {
        List<(Atom Atom, double Weight)> shares = [];
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] > 0 || (x[j] < 0 && Signed))
            {
                shares.Add((new(x.Length), Math.Abs(x[j]) / Reach(j)));
                shares[^1].Atom.Add(j, Math.CopySign(Reach(j), x[j]));
            }
        }

        return Mixture.Padded(shares, x.Length, HasOrigin || shares.Count == 0);
    }

    public bool Contains(ReadOnlySpan<double> x)
    {
        double norm = NormOf(x),
            negative = Signed ? 0 : (norm - (Weights is null ? Vectors.Sum(x) : Vectors.Dot(x, Weights))) / 2,
            margin = Region.Margin * Radius;
        return norm <= Radius + margin
            && (HasOrigin || norm >= Radius - margin)
            && (Signed || negative <= margin)
            && Bounds?.Hold(x) != false;
    }

    /// <summary>Fills <paramref name="axes"/> with those whose vertex has the least gradient · s below a cut-off, best first.</summary>
    /// <param name="gradient">The gradient.</param>
    /// <param name="cutOff">What gradient · s must be less than.</param>
    /// <param name="skipped">The axes to pass over.</param>
    /// <param name="axes">Where to write; twice as long as the number wanted.</param>
    /// <param name="scores">Scratch of the same length.</param>
    /// <returns>How many were found.</returns>
    [MethodImpl(Simd.Hot)]
    public int Best(ReadOnlySpan<double> gradient, double cutOff, ReadOnlySpan<bool> skipped, Span<int> axes, Span<double> scores)
    {
        int wanted = axes.Length / 2,
            count = 0;
        double least = LeastMagnitude(cutOff);
        for (int j = 0; j < gradient.Length; j = Vectors.SkipSmaller(gradient, j + 1, least))
        {
            double score = (Signed ? -Math.Abs(gradient[j]) : gradient[j]) * Reach(j);
            if (score >= cutOff || skipped[j] || Bounds?.Room(j, gradient[j]) == 0)
                continue;

            (axes[count], scores[count]) = (j, score);
            if (++count == axes.Length)
            {
                scores.Sort(axes);
                (count, cutOff) = (wanted, scores[wanted - 1]);
                least = LeastMagnitude(cutOff);
            }
        }

        scores[..count].Sort(axes[..count]);
        return Math.Min(count, wanted);
    }

    /// <summary>No entry of the gradient that is smaller than this scores below the cut-off.</summary>
    private double LeastMagnitude(double cutOff) => Weights is null ? -cutOff / Radius : 0;
}
