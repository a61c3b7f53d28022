using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Chooses the working set: the atoms that have weight, and those that the current gradient favours.</summary>
internal sealed class WorkingSet(Run run, ActiveSet set, Axes? startingAxes)
{
    /// <summary>An atom nearly descends if its slope is this share of what it needs.</summary>
    private const double Nearly = 0.9;

    private readonly Atom _atom = run.NewAtom();
    private readonly bool[] _marked = startingAxes is null ? [] : new bool[run.Vertex.Dimension];
    private int[] _axes = [];
    private double[] _scores = [];
    private bool[] _spared = [];

    /// <summary>Where the atoms lie, if they are one-hot.</summary>
    public Axes? Axes { get; private set; } = startingAxes;

    /// <summary>False while the atoms at hand have not been solved for, as more would only slow that.</summary>
    public bool MayDouble { get; set; } = true;

    /// <summary>Drops atoms and appends others. Returns the former indices of those that stayed.</summary>
    /// <param name="mostNeeded">A bound on how many atoms an answer needs.</param>
    /// <param name="moreWillFollow">Whether good atoms were left out, so that the hull is still far from the optimum's face.</param>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Update(long mostNeeded, out bool moreWillFollow)
    {
        if (Axes is not { } axes)
        {
            var stayed = set.Prune();
            set.Include(run.Vertex);
            moreWillFollow = true;
            return stayed;
        }

        int wanted = NewAtomsWanted(mostNeeded);

        // An axis takes part with one sign at a time: with both, x would be a difference of large numbers.
        // The origin stands in for the other sign until the first has dropped out.
        // Atoms that nearly descend are taken too: some will after this step, and would otherwise cost another pass.
        var gradient = run.X.Gradient;
        double level = Level(axes),
            cutOff = axes.HasOrigin ? Nearly * Math.Min(level, 0) : level;

        MarkWeighted(true);
        int found = axes.Best(gradient, cutOff, _marked, Vectors.Reserve(ref _axes, 2 * wanted), Vectors.Reserve(ref _scores, 2 * wanted));
        MarkWeighted(false);
        moreWillFollow = found == wanted && _scores[found - 1] < level;

        var chosen = _axes.AsSpan(0, found);
        var kept = set.Prune(Spare(chosen, axes));
        _atom.Clear();
        if (axes.HasOrigin)
            set.Include(_atom);
        foreach (int j in chosen)
        {
            if (!_marked[j])
                continue;
            _marked[j] = false;
            _atom.Clear();
            _atom.Add(j, axes.Vertex(j, gradient[j]));
            set.Append(_atom);
        }

        Vectors.Reserve(ref _spared, set.Count);
        return kept;
    }

    /// <summary>Moves the atoms to axes of another length that still hold x, and gives the origin the weight that keeps x where it is.</summary>
    [MethodImpl(Simd.Hot)]
    public void Resize(Axes axes, double ratio)
    {
        Axes = axes;
        for (int i = 0; i < set.Count; i++)
        {
            if (set.Atoms[i].Axis is not (>= 0 and int j))
                continue;
            _atom.Clear();
            _atom.Add(j, Math.CopySign(axes.Reach(j), set.Atoms[i].Values[0]));
            set.Replace(i, _atom);
        }

        TensorPrimitives.Divide<double>(set.Weights, ratio, set.Weights);
        _atom.Clear();
        int origin = set.Include(_atom);
        set.Weights[origin] = Math.Max(0, set.Weights[origin] + (1 - 1 / ratio));
    }

    /// <summary>
    /// The Gram matrix of √n atoms costs about one pass over the data, and from there the set can double each step. A pass over a
    /// rounded copy is cheaper, so smaller sets and more passes are then faster.
    /// </summary>
    private int NewAtomsWanted(long mostNeeded)
    {
        int weighted = set.Count - set.Weights.Count(0.0),
            fewest = Math.Clamp((int)Math.Sqrt(_marked.Length), 16, 256),
            growth = MayDouble && weighted < mostNeeded ? weighted : 0;
        return run.X is LinearIterate { Products.HasCopy: true } ? Math.Max(3 * fewest / 4, growth / 2) : Math.Max(fewest, growth);
    }

    /// <summary>What gradient · s must be below for a new atom s to descend. Atoms that a limit holds back say nothing of it.</summary>
    [MethodImpl(Simd.Hot)]
    private double Level(Axes axes)
    {
        if (axes.Lambda > 0)
            return -axes.Lambda * axes.Radius;
        if (axes.Bounds is not { } bounds)
            return run.GradientDotX;

        double slope = 0,
            weight = 0;
        for (int i = 0; i < set.Count; i++)
        {
            int j = set.Atoms[i].Axis;
            double entry = j < 0 ? 0 : run.X.X[j],
                margin = Region.Margin * Math.Abs(entry);
            if (j < 0 || (entry - margin > bounds.Lower[j] && entry + margin < bounds.Upper[j]))
                (slope, weight) = (slope + set.Weights[i] * set.Atoms[i].Dot(run.X.Gradient), weight + set.Weights[i]);
        }

        return weight > 0 ? slope / weight : 0;
    }

    [MethodImpl(Simd.Hot)]
    private void MarkWeighted(bool mark)
    {
        for (int i = 0; i < set.Count; i++)
        {
            if (set.Weights[i] > 0 && set.Atoms[i].Axis is >= 0 and int j)
                _marked[j] = mark;
        }
    }

    /// <summary>Finds the chosen atoms that the set still holds, with their Gram rows, and marks the axes of the rest.</summary>
    [MethodImpl(Simd.Hot)]
    private Span<bool> Spare(ReadOnlySpan<int> chosen, Axes axes)
    {
        foreach (int j in chosen)
            _marked[j] = true;
        var spared = Vectors.Reserve(ref _spared, set.Count);
        for (int i = 0; i < set.Count; i++)
        {
            var atom = set.Atoms[i];
            bool isChosen = atom.Axis >= 0 && _marked[atom.Axis] && atom.Values[0] == axes.Vertex(atom.Axis, run.X.Gradient[atom.Axis]);
            spared[i] = isChosen || (atom.IsZero && axes.HasOrigin);
            if (isChosen)
                _marked[atom.Axis] = false;
        }

        return spared;
    }
}
