using System.Numerics;

namespace RkFw;

/// <summary>Lends arrays of doubles. Unlike the runtime's shared pool, it bounds what it keeps after a solve.</summary>
internal static class Pool
{
    /// <summary>24 MB in all, which holds the workspace of the solves that are short enough for allocation to show.</summary>
    private const int MostKept = 3 << 20;

    /// <summary>Longer arrays are not rounded up, so that scratch and <see cref="RentZeros"/> can share them.</summary>
    private const int LongestKept = 1 << 18;

    /// <summary>A shorter array is made anew in less time than it takes to look for an abandoned one.</summary>
    private const int ShortestAbandoned = 1 << 14;

    private static readonly Stack<double[]>?[] ByPowerOfTwo = new Stack<double[]>[BitOperations.Log2(LongestKept) + 1];

    /// <summary>Long arrays that are not kept. They serve again until the collector takes them, which spares it a heap of others.</summary>
    private static readonly List<WeakReference<double[]>> Abandoned = [];

    private static readonly Lock Gate = new();
    private static int s_kept;

    /// <summary>An array of at least this length, which holds anything.</summary>
    public static double[] Rent(int length)
    {
        if (length > LongestKept)
            return Reclaim(length, longest: 2L * length) ?? GC.AllocateUninitializedArray<double>(length);

        int rounded = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, 16));
        lock (Gate)
        {
            if (ByPowerOfTwo[BitOperations.Log2((uint)rounded)] is { Count: > 0 } spare)
            {
                s_kept -= rounded;
                return spare.Pop();
            }
        }

        return Reclaim(rounded, longest: rounded) ?? GC.AllocateUninitializedArray<double>(rounded);
    }

    /// <summary>Takes back what <see cref="Rent"/> gave.</summary>
    public static void Return(double[] array)
    {
        if (array.Length is 0 or > LongestKept)
        {
            Abandon(array);
            return;
        }

        lock (Gate)
        {
            // Starting afresh lets the sizes in use now displace those of an earlier problem.
            if (s_kept + array.Length > MostKept)
                AbandonAll();

            (ByPowerOfTwo[BitOperations.Log2((uint)array.Length)] ??= new()).Push(array);
            s_kept += array.Length;
        }
    }

    /// <summary>An array of zeros, of just this length.</summary>
    public static double[] RentZeros(int length)
    {
        if (Reclaim(length, longest: length) is not { } array)
            return new double[length];

        Array.Clear(array);
        return array;
    }

    /// <summary>Takes back an array of any length, and does not keep it from the collector.</summary>
    public static void Abandon(double[] array)
    {
        if (array.Length < ShortestAbandoned)
            return;

        lock (Gate)
            Abandoned.Add(new(array));
    }

    private static void AbandonAll()
    {
        foreach (var spare in ByPowerOfTwo)
        {
            while (spare?.TryPop(out double[]? array) == true)
                Abandon(array);
        }

        s_kept = 0;
    }

    private static double[]? Reclaim(int shortest, long longest)
    {
        if (shortest < ShortestAbandoned)
            return null;

        lock (Gate)
        {
            for (int i = Abandoned.Count - 1; i >= 0; i--)
            {
                bool fits = Abandoned[i].TryGetTarget(out double[]? array) && array.Length >= shortest && array.Length <= longest;
                if (fits || array is null)
                    Abandoned.RemoveAt(i);
                if (fits)
                    return array;
            }
        }

        return null;
    }
}
