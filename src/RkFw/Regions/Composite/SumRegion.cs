namespace RkFw;

/// <summary>
/// All sums of one point from each of several regions, such as the flows of a network's origins. The default method keeps
/// each block's atoms apart and corrects them all together, which takes far fewer oracle calls than one oracle for the sum.
/// </summary>
public sealed class SumRegion : Region
{
    private readonly Region[] _blocks;

    /// <summary>Creates the sum.</summary>
    /// <param name="blocks">Regions that each have the dimension of the whole.</param>
    /// <exception cref="ArgumentException">There is no block.</exception>
    public SumRegion(params IEnumerable<IRegion> blocks)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        _blocks = [.. blocks.Select((block, i) => Of(block ?? throw new ArgumentNullException($"blocks[{i}]")))];
        Array.ForEach(_blocks, block => block.RequireCompact("A sum"));
        if (_blocks.Length == 0)
            throw new ArgumentException("The region is empty: a sum needs at least one block.", nameof(blocks));
    }

    internal override bool HasCheapOracle => false;

    internal override void Check(int dimension) => Array.ForEach(_blocks, block => block.Check(dimension));

    internal override Block[] BlocksOf(int dimension) => Array.ConvertAll(_blocks, block => new Block(block, 0, dimension));

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        atom.AsDense();
        BlockAtoms.Of(this, atom).Solve(gradient, atom);
    }

    internal override void Start(Atom atom)
    {
        atom.AsDense();
        BlockAtoms.Of(this, atom).Start(atom);
    }
}
