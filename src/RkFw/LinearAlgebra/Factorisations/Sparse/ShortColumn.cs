using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Plain loops over a sparse column, which is mostly too short to repay the call of a vector kernel.</summary>
internal static class ShortColumn
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<int> rows, ReadOnlySpan<double> values, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int e = 0; e < rows.Length; e++)
            sum += values[e] * x[rows[e]];
        return sum;
    }

    /// <summary>x ← x + factor × the column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(ReadOnlySpan<int> rows, ReadOnlySpan<double> values, double factor, Span<double> x)
    {
        for (int e = 0; e < rows.Length; e++)
            x[rows[e]] += factor * values[e];
    }
}
