using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Finds the Newton step along a face by conjugate gradients. When those have cost as much as it would to write out the face's
/// Hessian it does that, and when as much as to factor it, that too.
/// </summary>
internal sealed class FaceSolver(Curvature curvature, Face face, double leastDamping) : IDisposable
{
    /// <summary>A larger face's Hessian and factor would take more than 64 MB.</summary>
    private const int MostWritten = 2000;

    /// <summary>A factor of size f costs about as much as f over this many products with the matrix.</summary>
    private const int FactoringSpeed = 6;

    /// <summary>
    /// The Hessian's diagonal is raised by this share of the gradient over the region's width, as in a regularised Newton method. That
    /// keeps a step along a nearly flat direction near the region, and fades as the gradient does.
    /// </summary>
    private const double Damping = 0.3;

    private readonly AlignedBuffer _block = new();
    private readonly FaceFactor _factor = new(face);
    private readonly double[] _whole = new double[curvature.Dimension],
        _wholeProduct = new double[curvature.Dimension],
        _vectors = new double[7 * curvature.Dimension];
    private readonly Lazy<BandInverse?> _neighbours = new(() => curvature.FindBand() is { } band ? new(band, face) : null);
    private int _writeAt,
        _factorAt;
    private bool _isWritten,
        _needsFactor;

    private Span<double> InverseMetric => Vector(0);

    private Span<double> Residual => Vector(1);

    /// <summary>The preconditioned residual.</summary>
    private Span<double> Solved => Vector(2);

    private Span<double> Shifts => Vector(3);

    /// <summary>Writes the step at the free coordinates, and returns about how many products it took.</summary>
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
        Prepare(gradient, diagonal, reach, products);
        Span<double> direction = Vector(4),
            product = Vector(5),
            sum = Vector(6);
        sum.Clear();
        direction.Clear();
        int taken = 0;
        for (double previous = 0; taken < products; taken++)
        {
            ScaleAlongFace(Residual);
            double overlap = Vectors.Dot(Residual, Solved);
            enough = enough > 0 ? enough : precision * precision * overlap;
            if (!(overlap > enough) || taken > _factorAt + 3)
                break;

            overlap = Precondition(taken, overlap);
            Vectors.AddScaled(Solved, previous > 0 && taken != _factorAt ? overlap / previous : 0, direction);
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
        return taken + (_isWritten && _writeAt == 0 ? curvature.WritingCost(face.Count) / 4 : 0);
    }

    public void Dispose()
    {
        _block.Dispose();
        _factor.Dispose();
    }

    /// <summary>Writes the residual, the metric and the damping, and decides when to write and to factor the Hessian.</summary>
    [MethodImpl(Simd.Hot)]
    private void Prepare(ReadOnlySpan<double> gradient, ReadOnlySpan<double> diagonal, double reach, int products)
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

        _neighbours.Value?.Factor(diagonal, inverseMetric);
        Array.Clear(_whole);
        _isWritten = false;
        _writeAt = size <= MostWritten ? curvature.WritingCost(size) : int.MaxValue - size;
        _factorAt = _writeAt + size / FactoringSpeed;
        if (_needsFactor && _writeAt <= products)
            (_writeAt, _factorAt) = (0, 0);
    }

    private void ScaleAlongFace(Span<double> v)
    {
        face.Tangent(v, InverseMetric);
        Vectors.Multiply(v, InverseMetric, Solved);
    }

    /// <summary>Replaces the diagonal preconditioner by a better one, if so many products have paid for it. Returns the residual's new size.</summary>
    private double Precondition(int taken, double overlap)
    {
        if (taken == _writeAt)
            curvature.Write(face.Free, _block.Reserve(face.Count * face.Count));
        _isWritten = taken >= _writeAt;
        if (taken == _factorAt)
            _factor.Factor(_block.Span, InverseMetric, Shifts);
        if (taken >= _factorAt)
        {
            _needsFactor = true;
            _factor.Solve(Residual, Solved);
            return Vectors.Dot(Residual, Solved);
        }

        if (_neighbours.Value is not { } neighbours)
            return overlap;
        neighbours.Apply(Residual, Solved);
        overlap = Vectors.Dot(Residual, Solved);
        TensorPrimitives.Divide<double>(Solved, InverseMetric, Solved);
        ScaleAlongFace(Solved);
        return overlap;
    }

    private Span<double> Vector(int index) => _vectors.AsSpan(index * curvature.Dimension, face.Count);

    [MethodImpl(Simd.Hot)]
    private void Multiply(ReadOnlySpan<double> v, Span<double> result)
    {
        var free = face.Free;
        if (_isWritten)
        {
            new Panel(_block.Span, free.Length, free.Length, free.Length).Dots(v, result);
        }
        else
        {
            for (int i = 0; i < free.Length; i++)
                _whole[free[i]] = v[i];
            curvature.Multiply(_whole, free, _wholeProduct);
            for (int i = 0; i < free.Length; i++)
                result[i] = _wholeProduct[free[i]];
        }

        face.AddBoundaryCurvature(v, result);
    }
}
