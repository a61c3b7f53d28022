using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The set lower ≤ x ≤ upper, cut by normal · x = total if there is a normal.</summary>
internal sealed class BoxProjection(double[] lower, double[] upper, double[]? normal = null, double total = 0) : Projection
{
    private readonly int[] _open = normal is null ? [] : new int[lower.Length];

    public static BoxProjection Capped(int dimension, double cap, double total, double[]? weights = null) =>
        new(new double[dimension], Vectors.Filled(dimension, cap), weights ?? Vectors.Filled(dimension, 1), total);

    [MethodImpl(Simd.Hot)]
    public static void Clamp(Span<double> x, double[] lower, double[] upper)
    {
        for (int j = 0; j < x.Length; j++)
            x[j] = double.MinNative(double.MaxNative(x[j], lower[j]), upper[j]);
    }

    [MethodImpl(Simd.Hot)]
    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric)
    {
        if (Vectors.IndexOfNonFinite(point) >= 0)
            return false;
        if (normal is not null)
            Shift(point, inverseMetric, normal);
        Clamp(point, lower, upper);
        return normal is null || Math.Abs(Vectors.Dot(point, normal) - total) <= 1e-13 * Vectors.DotOfMagnitudes(point, normal);
    }

    [MethodImpl(Simd.Hot)]
    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        int start = face.Count;
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] > lower[j] && x[j] < upper[j])
                face.Add(offset + j, normal?[j] ?? 0);
        }

        face.AddEquationFrom(start);
    }

    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric) =>
        Project(to, inverseMetric);

    /// <summary>
    /// Bitran and Hax's variable fixing: meet the equation as if no bound held, fix the side that oversteps its bounds more, and repeat.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Shift(Span<double> point, ReadOnlySpan<double> inverseMetric, double[] a)
    {
        int count = 0;
        double rest = total;
        for (int j = 0; j < point.Length; j++)
        {
            if (inverseMetric[j] > 0 && a[j] != 0)
                _open[count++] = j;
            else
                rest -= a[j] * (point[j] + Excess(point[j], j));
        }

        // A round that oversteps nothing is repeated once, which takes out the rounding of a long shift.
        int cleanRounds = 0;
        while (count > 0 && cleanRounds < 2)
        {
            var open = _open.AsSpan(0, count);
            double sum = 0,
                squaredNorm = 0;
            foreach (int j in open)
            {
                sum += a[j] * point[j];
                squaredNorm += a[j] * a[j] * inverseMetric[j];
            }

            double shift = (sum - rest) / squaredNorm,
                balance = 0;
            foreach (int j in open)
            {
                point[j] -= shift * inverseMetric[j] * a[j];
                balance += a[j] * Excess(point[j], j);
            }

            count = 0;
            foreach (int j in open)
            {
                double raised = a[j] * Excess(point[j], j);
                if (balance >= 0 ? raised > 0 : raised < 0)
                    rest -= a[j] * (point[j] < lower[j] ? lower[j] : upper[j]);
                else
                    _open[count++] = j;
            }

            cleanRounds += count == open.Length ? 1 : 0;
        }
    }

    /// <summary>What clamping would add to an entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Excess(double entry, int j) => double.MinNative(double.MaxNative(entry, lower[j]), upper[j]) - entry;
}
