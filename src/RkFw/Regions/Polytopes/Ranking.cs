namespace RkFw;

/// <summary>Picks the k smallest of n scores in O(n log k), the lowest index first among equals.</summary>
internal sealed class Ranking(int count)
{
    private static readonly Comparer<(double Score, int Index)> WorstFirst = Comparer<(double Score, int Index)>.Create(
        (a, b) => b.CompareTo(a)
    );
    private readonly PriorityQueue<int, (double Score, int Index)> _kept = new(count, WorstFirst);
    private readonly int[] _chosen = new int[count];

    /// <summary>The indices of the smallest values, or of the largest magnitudes, in rising order, and the worst of them.</summary>
    public ReadOnlySpan<int> Best(ReadOnlySpan<double> values, bool byMagnitude, out int worst)
    {
        for (int j = 0; j < values.Length; j++)
        {
            var priority = (byMagnitude ? -Math.Abs(values[j]) : values[j], j);
            if (j < count)
                _kept.Enqueue(j, priority);
            else
                _kept.EnqueueDequeue(j, priority);
        }

        worst = _kept.Peek();
        for (int i = 0; i < count; i++)
            _chosen[i] = _kept.Dequeue();
        Array.Sort(_chosen);
        return _chosen;
    }
}
