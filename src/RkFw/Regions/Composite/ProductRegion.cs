namespace RkFw;

/// <summary>Regions side by side: each constrains its own stretch of x.</summary>
public sealed class ProductRegion : Region
{
    private readonly Block[] _parts;

    /// <summary>Creates the product.</summary>
    /// <param name="parts">Each region with the length of its stretch, in the order of the coordinates.</param>
    /// <exception cref="ArgumentException">There is no part, or one is empty, is a penalty or does not fit its length.</exception>
    public ProductRegion(params ReadOnlySpan<(IRegion Region, int Dimension)> parts)
    {
        if (parts.IsEmpty)
            throw new ArgumentException("The region is empty: a product needs at least one part.", nameof(parts));

        _parts = new Block[parts.Length];
        int start = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            ArgumentNullException.ThrowIfNull(parts[i].Region, $"parts[{i}]");
            _parts[i] = new(Of(parts[i].Region), start, Require.AtLeast(parts[i].Dimension, 1, $"parts[{i}].Dimension"));
            _parts[i].Region.Check(parts[i].Dimension);
            if (_parts[i].Region.Penalty is not null)
                throw new ArgumentException($"parts[{i}] is a penalty, but a product takes only sets. Give a radius.", nameof(parts));
            start = checked(start + parts[i].Dimension);
        }

        Dimension = start;
    }

    internal override int? Dimension { get; }

    internal override bool IsCompact => Array.TrueForAll(_parts, part => part.Region.IsCompact);

    internal override bool HasCheapMembershipTest => Array.TrueForAll(_parts, part => part.Region.HasCheapMembershipTest);

    internal override Block[] BlocksOf(int dimension) => _parts;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => BlockAtoms.Of(this, atom).Solve(gradient, atom);

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        bool? all = true;
        foreach (var (region, start, length) in _parts)
            all &= region.Contains(x.Slice(start, length));
        return all;
    }

    internal override void Start(Atom atom) => BlockAtoms.Of(this, atom).Start(atom);

    internal override bool Clamp(Span<double> x)
    {
        bool moved = false;
        foreach (var part in _parts)
            moved |= part.Region.Clamp(x[part.Stretch]);
        return moved;
    }

    internal override bool TryKeepOpenPart(Span<double> direction)
    {
        foreach (var part in _parts)
        {
            if (!part.Region.TryKeepOpenPart(direction[part.Stretch]))
                direction[part.Stretch].Clear();
        }
        return !IsCompact;
    }

    internal override Region WithoutFarBounds() =>
        Array.TrueForAll(_parts, part => part.Region.WithoutFarBounds() == part.Region)
            ? this
            : new ProductRegion([.. _parts.Select(part => ((IRegion)part.Region.WithoutFarBounds(), part.Length))]);

    internal override double[] Centre(int dimension) => [.. _parts.SelectMany(part => part.Region.Centre(part.Length) ?? StartOf(part))];

    internal override Projection? NewProjection(int dimension)
    {
        var projections = Array.ConvertAll(_parts, part => part.Region.NewProjection(part.Length));
        return projections.Contains(null)
            ? null
            : new ProductProjection([.. _parts.Zip(projections, (part, projection) => (projection!, part.Stretch))]);
    }

    internal override Mixture Decompose(double[] x) =>
        !IsCompact
            ? Mixture.Of(x)
            : Mixture.Sum([.. _parts.Select(part => (part.Region.Decompose(x[part.Stretch]), part.Start))], x.Length);

    private static double[] StartOf(Block part)
    {
        var atom = new Atom(part.Length);
        using var workspace = atom.Workspace;
        part.Region.Start(atom);
        return atom.ToArray();
    }
}
