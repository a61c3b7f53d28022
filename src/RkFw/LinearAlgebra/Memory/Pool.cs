using System.Numerics;

namespace RkFw;

/// <summary>Lends arrays of doubles. Unlike the runtime's shared pool, it bounds what it keeps after a solve.</summary>
internal static class Pool
{
    /// <summary>24 MB in all, which holds the workspace of the solves that are short enough for allocation to show.</summary>
    private const int MostKept = 3 << 20;

    private const int LongestKept = 1 << 19;
    private static readonly Stack<double[]>[] ByPowerOfTwo = new Stack<double[]>[BitOperations.Log2(LongestKept) + 1];

    /// <summary>Arrays too long to keep. They serve again until the collector takes them, which spares it a heap of others.</summary>
    private static readonly List<WeakReference<double[]>> Abandoned = [];

    private static readonly Lock Gate = new();
    private static int s_kept;

    /// <summary>An array of at least this length, which holds anything.</summary>
    public static double[] Rent(int length)
    {
        int rounded = length > LongestKept ? length : (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, 16));
        lock (Gate)
        {
            if (rounded > LongestKept)
                return Reclaim(rounded) ?? GC.AllocateUninitializedArray<double>(rounded);
            if (ByPowerOfTwo[BitOperations.Log2((uint)rounded)] is { Count: > 0 } spare)
            {
                s_kept -= rounded;
                return spare.Pop();
            }
        }

        return GC.AllocateUninitializedArray<double>(rounded);
    }

    public static void Return(double[] array)
    {
        if (array.Length == 0)
            return;

        lock (Gate)
        {
            if (array.Length > LongestKept)
            {
                Abandoned.Add(new(array));
                return;
            }

            // Starting afresh lets the sizes in use now displace those of an earlier problem.
            if (s_kept + array.Length > MostKept)
            {
                Array.Clear(ByPowerOfTwo);
                s_kept = 0;
            }

            (ByPowerOfTwo[BitOperations.Log2((uint)array.Length)] ??= new()).Push(array);
            s_kept += array.Length;
        }
    }

    private static double[]? Reclaim(int length)
    {
        for (int i = Abandoned.Count - 1; i >= 0; i--)
        {
            bool fits = Abandoned[i].TryGetTarget(out double[]? array) && array.Length >= length && array.Length / 2 <= length;
            if (fits || array is null)
                Abandoned.RemoveAt(i);
            if (fits)
                return array;
        }

        return null;
    }
}
