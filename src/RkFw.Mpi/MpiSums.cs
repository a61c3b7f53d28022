namespace RkFw;

/// <summary>Sums over rows as MPI collectives.</summary>
internal sealed class MpiSums(MpiLibrary library) : RowSums
{
    public MpiLibrary Library => library;

    public override int Rank => library.Rank;

    public override int Ranks => library.Ranks;

    /// <summary>How many sums and maxima there have been.</summary>
    public long Messages { get; private set; }

    /// <summary>What this rank has put into them.</summary>
    public long Bytes { get; private set; }

    /// <summary>The standard only advises that an all-reduce round alike on every rank. One rank's sum, broadcast, must.</summary>
    public override void Sum(Span<double> values)
    {
        if (values.IsEmpty)
            return;
        using var own = Outgoing(values);
        library.SumAtFirstRank(own.Span, values);
        library.Broadcast(values);
    }

    public override void Max(Span<double> values)
    {
        using var own = Outgoing(values);
        library.MaxEverywhere(own.Span, values);
    }

    private Scratch Outgoing(ReadOnlySpan<double> values)
    {
        Messages++;
        Bytes += (long)sizeof(double) * values.Length;
        var copy = new Scratch(values.Length);
        values.CopyTo(copy.Span);
        return copy;
    }
}
