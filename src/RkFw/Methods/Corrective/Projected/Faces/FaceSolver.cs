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
    private bool _isWritten,
        _needsFactor;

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
        int size = face.Count;
        Span<double> inverseMetric = Vector(0),
            residual = Vector(1),
            solved = Vector(2),
            direction = Vector(3),
            product = Vector(4),
            sum = Vector(5),
            damping = Vector(6);
        for (int i = 0; i < size; i++)
        {
            inverseMetric[i] = diagonal[face.Free[i]];
            residual[i] = -gradient[face.Free[i]];
        }

        if (face.Lambda > 0)
            Vectors.AddScaled(residual, -face.Lambda, face.Normal);

        foreach (var (stretch, weight, _) in face.CurvedParts)
        {
            foreach (ref double stiffness in inverseMetric[stretch])
                stiffness += weight;
        }

        foreach (ref double entry in inverseMetric)
            entry = 1 / entry;

        face.Tangent(residual, inverseMetric);
        Vectors.Multiply(residual, inverseMetric, solved);
        double share = Damping * Math.Sqrt(Vectors.Dot(residual, solved) / (reach * size));
        share = Math.Max(double.IsFinite(share) ? share : 0, leastDamping);
        for (int i = 0; i < size; i++)
        {
            damping[i] = share * diagonal[face.Free[i]];
            inverseMetric[i] = 1 / (1 / inverseMetric[i] + damping[i]);
        }

        var neighbours = _neighbours.Value;
        neighbours?.Factor(diagonal, inverseMetric);
        sum.Clear();
        direction.Clear();
        Array.Clear(_whole);
        _isWritten = false;
        int writeAt = size <= MostWritten ? curvature.WritingCost(size) : int.MaxValue - size,
            factorAt = writeAt + size / FactoringSpeed,
            taken = 0;
        if (_needsFactor && writeAt <= products)
            (writeAt, factorAt) = (0, 0);

        for (double previous = 0; taken < products; taken++)
        {
            face.Tangent(residual, inverseMetric);
            Vectors.Multiply(residual, inverseMetric, solved);
            double overlap = Vectors.Dot(residual, solved);
            enough = enough > 0 ? enough : precision * precision * overlap;
            if (!(overlap > enough) || taken > factorAt + 3)
                break;

            if (taken == writeAt)
                curvature.Write(face.Free, _block.Reserve(size * size));
            _isWritten = taken >= writeAt;
            if (taken == factorAt)
            {
                _factor.Factor(_block.Span, inverseMetric, damping);
                _needsFactor = true;
                previous = 0;
            }

            if (taken >= factorAt)
            {
                _factor.Solve(residual, solved);
                overlap = Vectors.Dot(residual, solved);
            }
            else if (neighbours is not null)
            {
                neighbours.Apply(residual, solved);
                overlap = Vectors.Dot(residual, solved);
                TensorPrimitives.Divide<double>(solved, inverseMetric, solved);
                face.Tangent(solved, inverseMetric);
                Vectors.Multiply(solved, inverseMetric, solved);
            }

            Vectors.AddScaled(solved, previous > 0 ? overlap / previous : 0, direction);
            solved.CopyTo(direction);
            Multiply(direction, product);
            TensorPrimitives.MultiplyAdd<double>(direction, damping, product, product);
            double length = overlap / Vectors.Dot(direction, product);
            if (!(length > 0 && double.IsFinite(length)))
                break;

            Vectors.AddScaled(sum, length, direction);
            Vectors.AddScaled(residual, -length, product);
            previous = overlap;
        }

        for (int i = 0; i < size; i++)
            step[face.Free[i]] = sum[i];
        return taken + (_isWritten && writeAt == 0 ? curvature.WritingCost(size) / 4 : 0);
    }

    public void Dispose()
    {
        _block.Dispose();
        _factor.Dispose();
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
