using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The Birkhoff polytope. With the inverse metric m, the nearest point to P is max(0, Pᵢⱼ − mᵢⱼ(uᵢ + vⱼ)), and Newton's method on the sums of its rows and
/// columns finds u and v (Li, Sun and Toh 2020).
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The factor lives as long as the run, and is then left to the collector.")]
internal sealed class BirkhoffProjection(int size) : Projection
{
    private const int NewtonSteps = 100,
        Trials = 40;

    /// <summary>Entries of the metric within this factor of each other are made equal, which the projection is faster on.</summary>
    private const double MostEvenedOut = 1e3;

    private readonly Cholesky _factor = new();

    /// <summary>The inverse metric over its largest entry.</summary>
    private readonly double[] _inverseMetric = new double[size * size];
    private readonly double[] _excess = new double[2 * size],
        _step = new double[2 * size];

    public override void EqualiseMetric(Span<double> inverseMetric)
    {
        if (inverseMetric[Vectors.IndexOfMaxMagnitude(inverseMetric)] > MostEvenedOut * inverseMetric[Vectors.IndexOfMin(inverseMetric)])
            return;

        double stiffness = 0;
        foreach (double entry in inverseMetric)
            stiffness += 1 / entry;
        inverseMetric.Fill(inverseMetric.Length / stiffness);
    }

    [MethodImpl(Simd.Hot)]
    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric)
    {
        if (Vectors.IndexOfNonFinite(point) >= 0)
            return false;

        TensorPrimitives.Divide(inverseMetric, inverseMetric[Vectors.IndexOfMaxMagnitude(inverseMetric)], _inverseMetric);

        // The ridge must not drown the weakest link between two lines, nor fall to the rounding of the strongest.
        double leastRidge = Math.Max(1e-8 * _inverseMetric[Vectors.IndexOfMin(_inverseMetric)], 1e-13);

        // Shifting so that the best entry of each row, then of each column, is 1 leaves none of them empty.
        for (int line = 0; line < 2 * size; line++)
            Lift(point, line < size ? line * size : line - size, line < size ? 1 : size);
        for (int round = 0; round < NewtonSteps; round++)
        {
            Slope(point, 0);
            double error = Vectors.LargestMagnitude(_excess);
            if (error <= 1e-15 * (10 + Math.Sqrt(size)))
            {
                foreach (ref double entry in point)
                    entry = Math.Max(0, entry);
                return true;
            }

            Direction(point, ridge: Math.Clamp(0.1 * error, leastRidge, 0.1));
            double length = Length(point, -Vectors.Dot(_excess, _step));
            for (int e = 0; e < point.Length; e++)
                point[e] -= length * _inverseMetric[e] * (_step[e / size] + _step[size + e % size]);
        }

        return false;
    }

    private void Lift(Span<double> point, int start, int stride)
    {
        double shift = double.MaxValue;
        for (int i = 0, e = start; i < size; i++, e += stride)
            shift = Math.Min(shift, (1 - point[e]) / _inverseMetric[e]);
        for (int i = 0, e = start; i < size; i++, e += stride)
            point[e] += shift * _inverseMetric[e];
    }

    /// <summary>Finds each row's and column's excess over 1 after so much of the step, and returns the dual's slope there.</summary>
    [MethodImpl(Simd.Hot)]
    private double Slope(ReadOnlySpan<double> point, double length)
    {
        Array.Fill(_excess, -1);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                double entry = double.MaxNative(
                    0,
                    point[i * size + j] - length * _inverseMetric[i * size + j] * (_step[i] + _step[size + j])
                );
                _excess[i] += entry;
                _excess[size + j] += entry;
            }
        }

        return -Vectors.Dot(_excess, _step);
    }

    /// <summary>The Hessian is that of the graph of positive entries. It is singular, so a ridge is added.</summary>
    [MethodImpl(Simd.Hot)]
    private void Direction(ReadOnlySpan<double> point, double ridge)
    {
        _factor.Truncate(0);
        _factor.Reserve(2 * size);
        for (int line = 0; line < 2 * size; line++)
        {
            _factor.Input(line).Clear();
            _factor.Input(line)[line] = ridge;
        }

        for (int e = 0; e < point.Length; e++)
        {
            if (point[e] <= 0)
                continue;
            var (i, j) = Math.DivRem(e, size);
            _factor.Input(i)[i] += _inverseMetric[e];
            _factor.Input(size + j)[size + j] += _inverseMetric[e];
            _factor.Input(size + j)[i] = _inverseMetric[e];
        }

        _factor.Extend(2 * size);
        _excess.CopyTo(_step, 0);
        _factor.Solve(_step);
    }

    /// <summary>A length at which the dual's slope has lost at least half of its size, by doubling and bisection.</summary>
    private double Length(ReadOnlySpan<double> point, double firstSlope)
    {
        double low = 0,
            high = double.PositiveInfinity,
            length = 1;
        for (int trial = 0; trial < Trials; trial++)
        {
            double slope = Slope(point, length);
            if (slope >= 0.5 * firstSlope && slope <= -0.1 * firstSlope)
                break;
            (low, high) = slope < 0 ? (length, high) : (low, length);
            length = double.IsFinite(high) ? (low + high) / 2 : 4 * length;
        }

        return length;
    }
}
