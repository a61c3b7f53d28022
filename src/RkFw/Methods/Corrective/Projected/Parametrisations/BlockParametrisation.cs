namespace RkFw;

/// <summary>
/// Variables for a region of one or more blocks: a block's own coordinates if it can project, and otherwise the weights of its atoms.
/// </summary>
internal sealed class BlockParametrisation(Run run, Curvature curvature) : Parametrisation(run, curvature)
{
    private readonly double[] _x = new double[run.X.X.Length],
        _resting = new double[run.X.X.Length];
    private readonly List<double> _values = [];
    private readonly List<int> _rows = [],
        _starts = [];
    private Part[]? _parts;
    private Part[] _moving = [];
    private SparseMatrix? _map;
    private ModelSolver? _solver;

    public override double Reduction => 0.02;

    public override ModelSolver IncludeVertex()
    {
        if (_parts is null)
            Begin();
        else
            Store();

        _values.Clear();
        _rows.Clear();
        _starts.Clear();
        _starts.Add(0);
        Array.Clear(_x);
        var atoms = _parts!.Length == 1 ? [Run.Vertex] : BlockAtoms.Of(Run.Region, Run.Vertex).Atoms;
        foreach (var (part, atom) in _parts.Zip(atoms))
        {
            part.Set?.Prune();
            part.Set?.Include(atom);
        }

        // A block of one atom has nowhere to move. The first takes part all the same, so that there is always a variable.
        _moving = [.. _parts.Where((part, i) => i == 0 || part.Set is not { Count: 1 })];
        Array.ForEach(_moving, AddColumns);
        Array.Clear(_resting);
        foreach (var part in _parts.Except(_moving))
            part.Set!.Atoms[0].AddTo(_resting.AsSpan(part.Block.Stretch), 1);

        Z = [.. _moving.SelectMany(part => part.Variables.ToArray())];
        _map = SparseMatrix.FromCompressedColumns([.. _values], [.. _rows], [.. _starts], _x.Length, Z.Length);
        var region = new ProductRegion([
            .. _moving.Select(part => (part.Set is null ? part.Block.Region : (IRegion)new Simplex(), part.Variables.Length)),
        ]);
        return _solver = new(region, new MappedCurvature(Curvature, _map), Run.AllowsMore) { DampingFactor = _solver?.DampingFactor ?? 1 };
    }

    /// <summary>x is composed from the atoms themselves, so that no entry that they all keep at 0 or above falls below.</summary>
    public override void Place(ReadOnlySpan<double> z)
    {
        _resting.CopyTo(_x, 0);
        foreach (var part in _moving)
        {
            var stretch = _x.AsSpan(part.Block.Stretch);
            if (part.Set is null)
                Vectors.AddScaled(stretch, 1, z[..stretch.Length]);
            for (int j = 0; j < (part.Set?.Count ?? 0); j++)
            {
                if (z[j] != 0)
                    part.Set!.Atoms[j].AddTo(stretch, z[j]);
            }

            z = z[part.Variables.Length..];
        }

        Run.X.Place(_x);
    }

    public override void PullBack(ReadOnlySpan<double> gradient, Span<double> slopes) => _map!.MultiplyTransposed(gradient, slopes);

    public override Decomposition Decompose()
    {
        if (_parts is null)
            return Run.Start;

        Store();
        int dimension = _x.Length;
        Block[] blocks = [.. _parts.Select(part => part.Block)];
        bool[] projects = [.. _parts.Select(part => part.Set is null)];
        Mixture[] mixtures = [.. _parts.Select(part => part.Set?.ToMixture() ?? Mixture.Of(part.Variables))];
        Mixture Atoms(int i) => projects[i] ? blocks[i].Region.Decompose(mixtures[i].ToPoint()) : mixtures[i];
        Mixture Whole() =>
            blocks.Length == 1 ? Atoms(0) : Mixture.Sum([.. blocks.Select((block, i) => (Atoms(i), block.Start))], dimension);
        return new([.. Run.X.X], _ => Whole()) { Blocks = blocks.Length > 1 ? mixtures : null };
    }

    private void Begin()
    {
        var blocks = Run.Region.BlocksOf(_x.Length);
        if (blocks.Length > 1 && Run.Start.Blocks is { } known)
            _parts = [.. blocks.Zip(known, (block, mixture) => new Part(block, mixture))];
        else if (blocks.Length > 1 && blocks[1].Start > 0)
            _parts = [.. blocks.Select(block => new Part(block, Mixture.Of(Run.X.X.AsSpan(block.Stretch))))];
        else if (blocks.Length == 1 || Run.MayCurveDown || !TryJump(blocks))
            _parts = [new(new(Run.Region, 0, _x.Length), Run.Start.Whole)];
    }

    /// <summary>
    /// A point of a sum does not say what each block gave. So x moves to the oracle's atom, or to the default start if f is lower
    /// there. False if f is finite at neither. The jump can raise f, so a solve that is not convex does without.
    /// </summary>
    private bool TryJump(Block[] blocks)
    {
        double[] before = [.. Run.X.X];
        var (best, least) = (before, double.PositiveInfinity);
        void Consider(Atom atom)
        {
            Run.X.Place(atom.ToArray());
            Run.Evaluate();
            if (!Run.X.IsFinite || Run.X.Value >= least)
                return;
            (best, least) = (atom.ToArray(), Run.X.Value);
            _parts = [.. blocks.Zip(BlockAtoms.Of(Run.Region, atom).Atoms, (block, piece) => new Part(block, Mixture.Of(piece)))];
        }

        Consider(Run.Vertex);
        if (least > Run.Value)
        {
            Consider(Run.DefaultStart());

            // That overwrote the pieces of the oracle's atom.
            Run.X.Place(best);
            Run.Measure();
        }

        return _parts is not null;
    }

    private void Store()
    {
        int start = 0;
        foreach (var part in _moving)
        {
            Z.AsSpan(start, part.Variables.Length).CopyTo(part.Variables);
            start += part.Variables.Length;
        }
    }

    /// <summary>
    /// An atom's column is its difference to the block's heaviest, which changes nothing while the weights sum to 1. The atoms of a
    /// block share most of their entries, so the differences are short, and far less alike than the atoms.
    /// </summary>
    private void AddColumns(Part part)
    {
        int offset = part.Block.Start;
        for (int j = 0; j < part.Variables.Length; j++)
        {
            if (part.Set is not { } set)
            {
                _rows.Add(offset + j);
                _values.Add(1);
            }
            else
            {
                var anchor = set.Atoms[Vectors.IndexOfMaxMagnitude(set.Weights)];
                set.Atoms[j].AddTo(_x, 1);
                anchor.AddTo(_x, -1);
                Collect(set.Atoms[j], offset);
                Collect(anchor, offset);
            }

            _starts.Add(_rows.Count);
        }
    }

    /// <summary>Moves the difference's entries at an atom's coordinates into the column, but for those that are only rounding.</summary>
    private void Collect(Atom atom, int offset)
    {
        for (int e = 0; e < atom.Values.Length; e++)
        {
            int i = atom.IndexAt(e);
            if (Math.Abs(_x[i]) > 1e-15 * Math.Abs(atom.Values[e]))
            {
                _rows.Add(offset + i);
                _values.Add(_x[i]);
            }

            _x[i] = 0;
        }
    }

    private sealed class Part
    {
        private readonly double[] _coordinates = [];

        public Part(Block block, Mixture start)
        {
            Block = block;
            if (block.Region.NewProjection(block.Length) is null)
                Set = new(start);
            else
                _coordinates = start.ToPoint();
        }

        public Block Block { get; }

        public ActiveSet? Set { get; }

        public Span<double> Variables => Set is null ? _coordinates : Set.Weights;
    }
}
