using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Keeps in the active set the atoms that have weight, and those that the current gradient favours.</summary>
internal sealed class Recruiter(Run run, ActiveSet set)
{
    private readonly Atom _atom = run.NewAtom();
    private readonly bool[] _marked = run.Region.Axes is null ? [] : new bool[run.Vertex.Dimension];
    private int[] _axes = [];
    private double[] _scores = [];
    private bool[] _spared = [];

    /// <summary>Drops atoms and appends others. Returns the former indices of those that stayed.</summary>
    /// <param name="mayDouble">Whether to take as many atoms as there are.</param>
    /// <param name="moreWillFollow">Whether good atoms were left out, so that the hull is still far from the optimum's face.</param>
    [MethodImpl(Sweep.Hot)]
    public ReadOnlySpan<int> Recruit(bool mayDouble, out bool moreWillFollow)
    {
        if (run.Region.Axes is not { } axes)
        {
            var stayed = set.Prune();
            set.Include(run.Vertex);
            moreWillFollow = true;
            return stayed;
        }

        // The Gram matrix of √n atoms costs about one pass over the data. From there the set can double each step.
        int weighted = set.Count - set.Weights.Count(0.0),
            wanted = Math.Max(Math.Clamp((int)Math.Sqrt(_marked.Length), 16, 256), mayDouble ? weighted : 0);

        // An axis takes part with one sign at a time: with both, x would be a difference of large numbers.
        // The origin stands in for the other sign until the first has dropped out.
        // Atoms that nearly descend are taken too: some will after this step, and would otherwise cost another pass.
        var gradient = run.X.Gradient;
        double cutOff = axes.HasOrigin ? 0.9 * Math.Min(run.Level, 0) : run.Level;
        MarkWeighted(true);
        int found = axes.Best(gradient, cutOff, _marked, Vectors.Reserve(ref _axes, 2 * wanted), Vectors.Reserve(ref _scores, 2 * wanted));
        MarkWeighted(false);
        moreWillFollow = found == wanted && _scores[found - 1] < run.Level;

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

    /// <summary>Moves the atoms out to larger axes, and gives the origin the weight that keeps x where it is.</summary>
    [MethodImpl(Sweep.Hot)]
    public void Enlarge(Axes axes, double ratio)
    {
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
        set.Weights[origin] += 1 - 1 / ratio;
    }

    [MethodImpl(Sweep.Hot)]
    private void MarkWeighted(bool mark)
    {
        for (int i = 0; i < set.Count; i++)
        {
            if (set.Weights[i] > 0 && set.Atoms[i].Axis is >= 0 and int j)
                _marked[j] = mark;
        }
    }

    /// <summary>Finds the chosen atoms that the set still holds, with their Gram rows, and marks the axes of the rest.</summary>
    [MethodImpl(Sweep.Hot)]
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
