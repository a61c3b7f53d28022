using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Finds the Newton step along a face by preconditioned conjugate gradients.</summary>
internal sealed class FaceSolver(Curvature curvature, Face face, double leastDamping, Func<bool> allowsMore)
{
    /// <summary>
    /// The Hessian's diagonal is raised by this share of the gradient over the region's width, as in a regularised Newton method. That
    /// keeps a step along a nearly flat direction near the region, and fades as the gradient does.
    /// </summary>
    private const double Damping = 0.3;

    /// <summary>Where the Hessian is nowhere this much of the metric, as on a tight ball, a few products finish before the band would be found.</summary>
    private const double LeastOwnShare = 0.5;

    private readonly double[] _whole = new double[curvature.Dimension],
        _wholeProduct = new double[curvature.Dimension],
        _vectors = new double[7 * curvature.Dimension];
    private readonly Lazy<BandInverse?> _neighbours = new(() => curvature.FindBand() is { } band ? new(band, face) : null);

    private Span<double> InverseMetric => Vector(0);

    private Span<double> Residual => Vector(1);

    /// <summary>The preconditioned residual.</summary>
    private Span<double> Solved => Vector(2);

    private Span<double> Shifts => Vector(3);

    /// <summary>Writes the step at the free coordinates, and returns how many products it took.</summary>
    /// <param name="gradient">The gradient, at all coordinates.</param>
    /// <param name="diagonal">The Hessian's diagonal, at all coordinates.</param>
    /// <param name="reach">The region's squared width a coordinate, weighed by the diagonal. The step is damped to stay within that.</param>
    /// <param name="precision">How much to shrink the gradient along the face, if <paramref name="enough"/> is 0.</param>
    /// <param name="enough">The squared size of that gradient at which to stop. It is set if it was 0.</param>
    /// <param name="products">The most products to take.</param>
    /// <param name="step">Where to write.</param>
    [MethodImpl(Simd.Hot)]
    public int Solve(
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> diagonal,
        double reach,
        double precision,
        ref double enough,
        int products,
        Span<double> step
    )
    {
        Prepare(gradient, diagonal, reach);
        var neighbours = OwnShareOfMetric(diagonal) > LeastOwnShare ? _neighbours.Value : null;
        neighbours?.Factor(diagonal, InverseMetric);

        Span<double> direction = Vector(4),
            product = Vector(5),
            sum = Vector(6);
        sum.Clear();
        direction.Clear();
        int taken = 0;
        for (double previous = 0; taken < products && (taken == 0 || allowsMore()); taken++)
        {
            ScaleAlongFace(Residual);
            double overlap = Vectors.Dot(Residual, Solved);
            enough = enough > 0 ? enough : precision * precision * overlap;
            if (!(overlap > enough))
                break;

            overlap = neighbours is null ? overlap : Precondition(neighbours);
            Vectors.AddScaled(Solved, previous > 0 ? overlap / previous : 0, direction);
            Solved.CopyTo(direction);
            Multiply(direction, product);
            TensorPrimitives.MultiplyAdd<double>(direction, Shifts, product, product);
            double length = overlap / Vectors.Dot(direction, product);
            if (!(length > 0 && double.IsFinite(length)))
                break;
            Vectors.AddScaled(sum, length, direction);
            Vectors.AddScaled(Residual, -length, product);
            previous = overlap;
        }

        for (int i = 0; i < face.Count; i++)
            step[face.Free[i]] = sum[i];
        return taken;
    }

    /// <summary>Writes the residual, the metric and the damping.</summary>
    [MethodImpl(Simd.Hot)]
    private void Prepare(ReadOnlySpan<double> gradient, ReadOnlySpan<double> diagonal, double reach)
    {
        int size = face.Count;
        Span<double> inverseMetric = InverseMetric,
            residual = Residual,
            shifts = Shifts;
        for (int i = 0; i < size; i++)
            (inverseMetric[i], residual[i]) = (diagonal[face.Free[i]], -gradient[face.Free[i]]);
        if (face.Lambda > 0)
            Vectors.AddScaled(residual, -face.Lambda, face.Normal);
        foreach (var (stretch, weight, _) in face.CurvedParts)
        {
            foreach (ref double stiffness in inverseMetric[stretch])
                stiffness += weight;
        }

        foreach (ref double entry in inverseMetric)
            entry = 1 / entry;
        ScaleAlongFace(residual);
        double share = Damping * Math.Sqrt(Vectors.Dot(residual, Solved) / (reach * size));
        share = Math.Max(double.IsFinite(share) ? share : 0, leastDamping);
        for (int i = 0; i < size; i++)
        {
            shifts[i] = share * diagonal[face.Free[i]];
            inverseMetric[i] = 1 / (1 / inverseMetric[i] + shifts[i]);
        }

        Array.Clear(_whole);
    }

    /// <summary>The Hessian's largest share of the metric at a free coordinate. The rest is the boundary's curvature and the damping.</summary>
    private double OwnShareOfMetric(ReadOnlySpan<double> diagonal)
    {
        double largest = 0;
        for (int i = 0; i < face.Count; i++)
            largest = Math.Max(largest, diagonal[face.Free[i]] * InverseMetric[i]);
        return largest;
    }

    private void ScaleAlongFace(Span<double> v)
    {
        face.Tangent(v, InverseMetric);
        Vectors.Multiply(v, InverseMetric, Solved);
    }

    /// <summary>Replaces the diagonal preconditioner by the band's, and returns the residual's size under that.</summary>
    private double Precondition(BandInverse neighbours)
    {
        neighbours.Apply(Residual, Solved);
        double overlap = Vectors.Dot(Residual, Solved);
        TensorPrimitives.Divide<double>(Solved, InverseMetric, Solved);
        ScaleAlongFace(Solved);
        return overlap;
    }

    private Span<double> Vector(int index) => _vectors.AsSpan(index * curvature.Dimension, face.Count);

    [MethodImpl(Simd.Hot)]
    private void Multiply(ReadOnlySpan<double> v, Span<double> result)
    {
        var free = face.Free;

        for (int i = 0; i < free.Length; i++)
            _whole[free[i]] = v[i];
        curvature.Multiply(_whole, free, _wholeProduct);
        for (int i = 0; i < free.Length; i++)
            result[i] = _wholeProduct[free[i]];

        face.AddBoundaryCurvature(v, result);
    }
}
