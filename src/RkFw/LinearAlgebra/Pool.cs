using System.Numerics;

namespace RkFw;

/// <summary>Lends arrays of doubles. Unlike the runtime's shared pool, it bounds what it keeps after a solve.</summary>
internal static class Pool
{
    /// <summary>24 MB in all, which holds the workspace of the solves that are short enough for allocation to show.</summary>
    private const int MostKept = 3 << 20;

    private const int LongestKept = 1 << 20;
    private static readonly Stack<double[]>[] ByPowerOfTwo = new Stack<double[]>[BitOperations.Log2(LongestKept) + 1];
    private static readonly Lock Gate = new();
    private static int s_kept;

    /// <summary>An array of at least this length, which holds anything.</summary>
    public static double[] Rent(int length)
    {
        if (length > LongestKept)
            return GC.AllocateUninitializedArray<double>(length);

        int rounded = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, 16));
        lock (Gate)
        {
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
        if (array.Length is 0 or > LongestKept)
            return;

        lock (Gate)
        {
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
}
