namespace RkFw;

/// <summary>
/// The seam through which every sum over a model's rows passes. On one machine it does nothing. On a cluster it joins the
/// processes' parts and gives each the same bits, so that all take the same steps.
/// </summary>
internal class RowSums
{
    public static RowSums Local { get; } = new();

    /// <summary>Whether no message is sent, so that threads may sum at once. A cluster of one process still sends them.</summary>
    public bool IsLocal => this == Local;

    public virtual int Rank => 0;

    public virtual int Ranks => 1;

    public virtual void Sum(Span<double> values) { }

    public virtual void Max(Span<double> values) { }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    public double Min(double value) => -Max(-value);

    /// <summary>The sum of a count over the processes before this one.</summary>
    public long Before(long count) => (long)Counts(count)[..Rank].Sum();

    /// <summary>Every process's values, end to end in the order of the processes.</summary>
    public double[] Gather(ReadOnlySpan<double> values)
    {
        double[] counts = Counts(values.Length),
            all = new double[(int)counts.Sum()];
        values.CopyTo(all.AsSpan((int)counts[..Rank].Sum()));
        Sum(all);
        return all;
    }

    /// <summary>Each process's texts, in the order of the processes.</summary>
    public string[][] GatherText(IReadOnlyCollection<string> texts)
    {
        if (Ranks == 1)
        {
            return
            [
                [.. texts],
            ];
        }

        double[] all = Gather([texts.Count, .. texts.SelectMany(text => text.Select(character => (double)character).Prepend(text.Length))]);
        int next = 0;
        string Text() => new([.. Enumerable.Range(0, (int)all[next++]).Select(_ => (char)all[next++])]);
        return [.. Enumerable.Range(0, Ranks).Select(_ => Enumerable.Range(0, (int)all[next++]).Select(_ => Text()).ToArray())];
    }

    private double[] Counts(long count)
    {
        double[] counts = new double[Ranks];
        counts[Rank] = count;
        Sum(counts);
        return counts;
    }
}
