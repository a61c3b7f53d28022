namespace RkFw;

/// <summary>Regions side by side: each constrains its own stretch of x.</summary>
public sealed class ProductRegion : Region
{
    private readonly (Region Region, int Start, int Length)[] _parts;

    /// <summary>Creates the product.</summary>
    /// <param name="parts">Each region with the length of its stretch, in the order of the coordinates.</param>
    /// <exception cref="ArgumentException">There is no part, or one is empty or does not fit its length.</exception>
    public ProductRegion(params ReadOnlySpan<(IRegion Region, int Dimension)> parts)
    {
        if (parts.IsEmpty)
            throw new ArgumentException("The region is empty: a product needs at least one part.", nameof(parts));

        _parts = new (Region, int, int)[parts.Length];
        int start = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            ArgumentNullException.ThrowIfNull(parts[i].Region, $"parts[{i}]");
            _parts[i] = (Of(parts[i].Region), start, Require.AtLeast(parts[i].Dimension, 1, $"parts[{i}].Dimension"));
            _parts[i].Region.Check(parts[i].Dimension);
            start = checked(start + parts[i].Dimension);
        }

        Dimension = start;
    }

    internal override int? Dimension { get; }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var pieces = Pieces(atom);
        for (int i = 0; i < pieces.Length; i++)
        {
            pieces[i].Workspace.Leeway = atom.Workspace.Leeway / pieces.Length;
            _parts[i].Region.Solve(gradient.Slice(_parts[i].Start, _parts[i].Length), pieces[i]);
        }

        Join(pieces, atom);
    }

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        bool? all = true;
        foreach (var (region, start, length) in _parts)
            all &= region.Contains(x.Slice(start, length));
        return all;
    }

    internal override void Start(Atom atom)
    {
        var pieces = Pieces(atom);
        for (int i = 0; i < pieces.Length; i++)
            _parts[i].Region.Start(pieces[i]);
        Join(pieces, atom);
    }

    private Atom[] Pieces(Atom atom)
    {
        var pieces = atom.Workspace.State(this, 0, static (product, _) => product._parts.Select(part => new Atom(part.Length)).ToArray());
        foreach (var piece in pieces)
            piece.Clear();
        return pieces;
    }

    private void Join(Atom[] pieces, Atom atom)
    {
        for (int i = 0; i < pieces.Length; i++)
        {
            var piece = pieces[i];
            atom.Slack += piece.Slack;
            for (int e = 0; e < piece.Values.Length; e++)
                atom.Add(_parts[i].Start + piece.IndexAt(e), piece.Values[e]);
        }
    }
}
