using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A transport polytope, such as Birkhoff's. With the inverse metric m, the nearest point to P is max(0, Pᵢⱼ − mᵢⱼ(uᵢ + vⱼ)), and Newton's method on the sums of its rows and
/// columns finds u and v (Li, Sun and Toh 2020).
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The factor lives as long as the run, and is then left to the collector.")]
internal sealed class TransportProjection(double[] rowSums, double[] columnSums) : Projection
{
    /// <summary>With more rows and columns, the dense factor of each Newton step is too slow.</summary>
    public const int MostLines = 1500;

    private const int NewtonSteps = 100,
        Trials = 40;

    /// <summary>Entries of the metric within this factor of each other are made equal, which the projection is faster on.</summary>
    private const double MostEvenedOut = 1e3;

    private readonly int _rows = rowSums.Length,
        _columns = columnSums.Length;
    private readonly double[] _sums = [.. rowSums, .. columnSums];
    private readonly Cholesky _factor = new();

    /// <summary>The inverse metric over its largest entry.</summary>
    private readonly double[] _inverseMetric = new double[rowSums.Length * columnSums.Length];
    private readonly double[] _excess = new double[rowSums.Length + columnSums.Length],
        _step = new double[rowSums.Length + columnSums.Length];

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

        // Shifting so that the best entry of each row, then of each column, is its sum leaves none of them empty.
        for (int line = 0; line < _sums.Length; line++)
            Lift(point, line);
        for (int round = 0; round < NewtonSteps; round++)
        {
            Slope(point, 0);
            double error = Vectors.LargestMagnitude(_excess) / Vectors.LargestMagnitude(_sums);
            if (error <= 1e-15 * (10 + Math.Sqrt(Math.Max(_rows, _columns))))
            {
                foreach (ref double entry in point)
                    entry = Math.Max(0, entry);
                return true;
            }

            Direction(point, ridge: Math.Clamp(0.1 * error, leastRidge, 0.1));
            double length = Length(point, -Vectors.Dot(_excess, _step));
            for (int e = 0; e < point.Length; e++)
                point[e] -= length * _inverseMetric[e] * (_step[e / _columns] + _step[_rows + e % _columns]);
        }

        return false;
    }

    private void Lift(Span<double> point, int line)
    {
        var (start, stride, count) = line < _rows ? (line * _columns, 1, _columns) : (line - _rows, _columns, _rows);
        double shift = double.MaxValue;
        for (int i = 0, e = start; i < count; i++, e += stride)
            shift = Math.Min(shift, (_sums[line] - point[e]) / _inverseMetric[e]);
        for (int i = 0, e = start; i < count; i++, e += stride)
            point[e] += shift * _inverseMetric[e];
    }

    /// <summary>Finds each row's and column's excess after so much of the step, and returns the dual's slope there.</summary>
    [MethodImpl(Simd.Hot)]
    private double Slope(ReadOnlySpan<double> point, double length)
    {
        TensorPrimitives.Negate<double>(_sums, _excess);
        for (int i = 0; i < _rows; i++)
        {
            for (int j = 0; j < _columns; j++)
            {
                double entry = double.MaxNative(
                    0,
                    point[i * _columns + j] - length * _inverseMetric[i * _columns + j] * (_step[i] + _step[_rows + j])
                );
                _excess[i] += entry;
                _excess[_rows + j] += entry;
            }
        }

        return -Vectors.Dot(_excess, _step);
    }

    /// <summary>The Hessian is that of the graph of positive entries. It is singular, so a ridge is added.</summary>
    [MethodImpl(Simd.Hot)]
    private void Direction(ReadOnlySpan<double> point, double ridge)
    {
        _factor.Truncate(0);
        _factor.Reserve(_sums.Length);
        for (int line = 0; line < _sums.Length; line++)
        {
            _factor.Input(line).Clear();
            _factor.Input(line)[line] = ridge;
        }

        for (int e = 0; e < point.Length; e++)
        {
            if (point[e] <= 0)
                continue;
            var (i, j) = Math.DivRem(e, _columns);
            _factor.Input(i)[i] += _inverseMetric[e];
            _factor.Input(_rows + j)[_rows + j] += _inverseMetric[e];
            _factor.Input(_rows + j)[i] = _inverseMetric[e];
        }

        _factor.Extend(_sums.Length);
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
