using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The Birkhoff polytope. The nearest point to P is max(0, Pᵢⱼ − uᵢ − vⱼ), and Newton's method on the sums of its rows and
/// columns finds u and v (Li, Sun and Toh 2020).
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The factor lives as long as the run, and is then left to the collector.")]
internal sealed class DoublyStochastic(int size) : Projection
{
    private const int NewtonSteps = 100,
        Trials = 40;

    private readonly Cholesky _factor = new();
    private readonly double[] _excess = new double[2 * size],
        _step = new double[2 * size];

    public override void Balance(Span<double> mobility)
    {
        double stiffness = 0;
        foreach (double entry in mobility)
            stiffness += 1 / entry;
        mobility.Fill(mobility.Length / stiffness);
    }

    [MethodImpl(Sweep.Hot)]
    public override bool Project(Span<double> point, ReadOnlySpan<double> mobility)
    {
        if (Vectors.IndexOfNonFinite(point) >= 0)
            return false;

        // Shifting so that the best entry of each row, then of each column, is 1 leaves none of them empty.
        for (int line = 0; line < 2 * size; line++)
            Lift(point, line < size ? line * size : line - size, line < size ? 1 : size);
        for (int round = 0; round < NewtonSteps; round++)
        {
            Slope(point, 0);
            double error = Math.Abs(_excess[Vectors.IndexOfMaxMagnitude(_excess)]);
            if (error <= 1e-15 * (10 + Math.Sqrt(size)))
            {
                foreach (ref double entry in point)
                    entry = Math.Max(0, entry);
                return true;
            }

            Direction(point, ridge: Math.Clamp(0.1 * error, 1e-8, 0.1));
            double length = Length(point, -Vectors.Dot(_excess, _step));
            for (int e = 0; e < point.Length; e++)
                point[e] -= length * (_step[e / size] + _step[size + e % size]);
        }

        return false;
    }

    private void Lift(Span<double> point, int start, int stride)
    {
        double best = double.MinValue;
        for (int i = 0; i < size; i++)
            best = Math.Max(best, point[start + i * stride]);
        for (int i = 0; i < size; i++)
            point[start + i * stride] += 1 - best;
    }

    /// <summary>Finds each row's and column's excess over 1 after so much of the step, and returns the dual's slope there.</summary>
    [MethodImpl(Sweep.Hot)]
    private double Slope(ReadOnlySpan<double> point, double length)
    {
        Array.Fill(_excess, -1);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                double entry = double.MaxNative(0, point[i * size + j] - length * (_step[i] + _step[size + j]));
                _excess[i] += entry;
                _excess[size + j] += entry;
            }
        }

        return -Vectors.Dot(_excess, _step);
    }

    /// <summary>The Hessian is that of the graph of positive entries. It is singular, so a ridge is added.</summary>
    [MethodImpl(Sweep.Hot)]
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
            _factor.Input(i)[i]++;
            _factor.Input(size + j)[size + j]++;
            _factor.Input(size + j)[i] = 1;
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
