namespace RkFw;

/// <summary>A region that acts on a stretch of x.</summary>
internal readonly record struct Block(Region Region, int Start, int Length)
{
    public Range Stretch => Start..(Start + Length);
}

/// <summary>One atom for each block of a product or a sum, as the last call of its oracle left them.</summary>
internal sealed class BlockAtoms(Block[] blocks) : IDisposable
{
    public Atom[] Atoms { get; } = Array.ConvertAll(blocks, block => new Atom(block.Length));

    public static BlockAtoms Of(Region region, Atom atom) =>
        atom.Workspace.State(region, atom.Dimension, static (region, dimension) => new BlockAtoms(region.BlocksOf(dimension)));

    public void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        for (int i = 0; i < blocks.Length; i++)
            blocks[i].Region.Solve(gradient[blocks[i].Stretch], Prepared(i, atom));
        Join(atom);
    }

    public void Start(Atom atom)
    {
        for (int i = 0; i < blocks.Length; i++)
            blocks[i].Region.Start(Prepared(i, atom));
        Join(atom);
    }

    private void Join(Atom atom)
    {
        for (int i = 0; i < blocks.Length; i++)
        {
            var piece = Atoms[i];
            atom.Slack += piece.Slack;
            atom.IsAtExtent |= piece.IsAtExtent;
            for (int e = 0; e < piece.Values.Length; e++)
                atom.Add(blocks[i].Start + piece.IndexAt(e), piece.Values[e]);
        }
    }

    public void Dispose()
    {
        foreach (var piece in Atoms)
            piece.Workspace.Dispose();
    }

    private Atom Prepared(int i, Atom whole)
    {
        Atoms[i].Clear();
        Atoms[i].Workspace.OracleTolerance = whole.Workspace.OracleTolerance / blocks.Length;
        Atoms[i].Workspace.Deadline = whole.Workspace.Deadline;
        Atoms[i].Workspace.Extent = whole.Workspace.Extent;
        return Atoms[i];
    }
}
