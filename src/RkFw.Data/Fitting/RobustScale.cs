namespace RkFw.Data;

/// <summary>The target's standard deviation, as its median absolute deviation estimates it.</summary>
internal static class RobustScale
{
    /// <summary>A Gaussian's standard deviation is this many times its median absolute deviation.</summary>
    private const double Consistency = 1.4826;

    /// <summary>The usual threshold of Huber's loss, in deviations, for 95% efficiency on Gaussian noise.</summary>
    public const double HuberThreshold = 1.345;

    /// <summary>Where most targets are equal, it is the scale that puts Huber's threshold at their mean distance from that value.</summary>
    public static double Of(Dataset data, RowSums processes)
    {
        double[] y = [.. data.Targets.Numbers.Where(double.IsFinite)];
        double median = Median(y, data.Rows, processes);
        double[] deviations = [.. y.Select(value => Math.Abs(value - median))];
        double typical = Median(deviations, data.Rows, processes),
            mean = processes.Sum(deviations.Sum()) / data.Rows;
        return typical > 0 ? Consistency * typical : (mean > 0 ? mean : 1) / HuberThreshold;
    }

    /// <summary>The upper median over all processes, found bit by bit, so that only counts pass between them.</summary>
    private static double Median(double[] values, long count, RowSums processes)
    {
        static long Ordered(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;
        long[] keys = Array.ConvertAll(values, value => Ordered(BitConverter.DoubleToInt64Bits(value)));
        long median = long.MinValue;
        for (int bit = 63; bit >= 0; bit--)
        {
            long higher = unchecked(median + (1L << bit));
            if (processes.Sum(keys.Count(key => key < higher)) <= count / 2)
                median = higher;
        }

        return BitConverter.Int64BitsToDouble(Ordered(median));
    }
}
