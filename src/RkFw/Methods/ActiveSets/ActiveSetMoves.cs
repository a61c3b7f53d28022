using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// The three moves of the active-set methods. Each runs a line search on the segment to other convex weights, whose far end is
/// built from the atoms: so no trial point leaves the region, and a full step drops an atom exactly.
/// </summary>
internal sealed class ActiveSetMoves(Run run)
{
    /// <summary>Lazy moves go on until the active atoms offer less than this share of the last gap that the oracle gave.</summary>
    private const double LazyShare = 0.25;

    /// <summary>The oracle is asked after so many lazy moves all the same, so that limits and callbacks have their turn.</summary>
    private const int MostLazyMoves = 1000;

    private readonly ActiveSet _set = new(run.Start.Whole);
    private double[] _slopes = [],
        _target = [];

    /// <summary>The active atom with the least ∇f · s.</summary>
    public int Best { get; private set; }

    /// <summary>The active atom with the greatest ∇f · s.</summary>
    public int Worst { get; private set; }

    /// <summary>∇f · (worst − x).</summary>
    public double AwayGap => _slopes[Worst] - run.GradientDotX;

    /// <summary>∇f · (worst − best).</summary>
    public double LocalGap => _slopes[Worst] - _slopes[Best];

    /// <summary>A method's step, followed in a lazy run by moves among the known atoms, which need no oracle.</summary>
    public IMethodState Repeat(Func<bool> step) => new State(this, step);

    /// <summary>Scores the active atoms against the gradient. Every step begins with this.</summary>
    public void Rank()
    {
        _set.Prune();
        var slopes = Vectors.Reserve(ref _slopes, _set.Count);
        _set.Slopes(run.X.Gradient, slopes);
        (Best, Worst) = (Vectors.IndexOfMin(slopes), TensorPrimitives.IndexOfMax<double>(slopes));
    }

    /// <summary>Makes an atom active, by default the oracle's, and returns its index.</summary>
    public int Vertex(Atom? atom = null)
    {
        atom ??= run.Vertex;
        int index = _set.Include(atom);
        Vectors.Reserve(ref _slopes, _set.Count)[index] = atom.Dot(run.X.Gradient);
        return index;
    }

    /// <summary>Moves weight from all atoms to one.</summary>
    public bool Towards(int atom)
    {
        var target = Vectors.Reserve(ref _target, _set.Count);
        target.Clear();
        target[atom] = 1;
        run.Target.Combine(0, run.X, [_set.Atoms[atom]], [1]);
        return LineSearchSegment(target, _slopes[atom] - run.GradientDotX);
    }

    /// <summary>Moves weight from one atom to all others.</summary>
    public bool AwayFrom(int atom)
    {
        var target = Without(atom);
        double rest = Vectors.Sum(target),
            reach = _set.Weights[atom] / rest;
        if (rest == 0)
            return false;

        TensorPrimitives.Divide<double>(target, rest, target);
        run.Target.Combine(1 + reach, run.X, [_set.Atoms[atom]], [-reach]);
        run.Target.Compose(_set.Atoms, target);
        if (reach > 2)
            run.Target.Refresh(); // So long a reach would magnify the cache's rounding.
        return LineSearchSegment(target, reach * (run.GradientDotX - _slopes[atom]));
    }

    /// <summary>Moves weight from one atom to another.</summary>
    public bool Transfer(int from, int to)
    {
        double mass = _set.Weights[from];
        var target = Without(from);
        target[to] += mass;
        run.Target.Combine(1, run.X, [_set.Atoms[to], _set.Atoms[from]], [mass, -mass]);
        run.Target.Compose(_set.Atoms, target);
        return LineSearchSegment(target, mass * (_slopes[to] - _slopes[from]));
    }

    /// <summary>Pairwise moves among the known atoms, as in Braun, Pokutta and Zink's lazy methods.</summary>
    private void MoveLazily()
    {
        for (int moves = 0; run.IsLazy && moves < MostLazyMoves && run.AllowsMore(); moves++)
        {
            run.MeasureWithoutOracle();
            Rank();
            if (LocalGap < LazyShare * run.Gap || !Transfer(Worst, Best))
                break;
        }
    }

    private Span<double> Without(int atom)
    {
        var target = Vectors.Reserve(ref _target, _set.Count);
        _set.Weights.CopyTo(target);
        target[atom] = 0;
        return target;
    }

    private bool LineSearchSegment(ReadOnlySpan<double> target, double slope)
    {
        double t = run.Moves.LineSearchSegment(run.Target, slope);
        Vectors.Lerp(_set.Weights, target, t, _set.Weights);
        return t > 0;
    }

    private sealed class State(ActiveSetMoves moves, Func<bool> step) : IMethodState
    {
        public bool Step()
        {
            if (!step())
                return false;

            moves.MoveLazily();
            return true;
        }

        public Decomposition Decompose() => new(moves._set.ToMixture());
    }
}
