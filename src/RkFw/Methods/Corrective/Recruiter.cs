using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Adds to the active set the atoms that the current gradient favours.</summary>
internal sealed class Recruiter(Run run, ActiveSet set)
{
    private readonly Atom _atom = run.NewAtom();
    private readonly bool[] _active = run.Region.Axes is null ? [] : new bool[run.Vertex.Dimension];
    private int[] _axes = [];
    private double[] _scores = [];

    /// <summary>Returns whether good atoms were left out, so that the hull is still far from the optimum's face.</summary>
    [MethodImpl(Sweep.Hot)]
    public bool Recruit(bool mayDouble)
    {
        if (run.Region.Axes is not { } axes)
        {
            set.Include(run.Vertex);
            return true;
        }

        // The Gram matrix of √n atoms costs about one pass over the data. From there the set can double each step.
        int wanted = Math.Max(Math.Clamp((int)Math.Sqrt(_active.Length), 16, 256), mayDouble ? set.Count : 0);

        // An axis takes part with one sign at a time: with both, x would be a difference of large numbers.
        // The origin stands in for the other sign until the first has dropped out.
        Array.Clear(_active);
        foreach (var atom in set.Atoms)
        {
            if (atom.Axis >= 0)
                _active[atom.Axis] = true;
        }

        _atom.Clear();
        if (axes.HasOrigin)
            set.Include(_atom);

        var gradient = run.X.Gradient;

        // Atoms that nearly descend are taken too: some will after this step, and would otherwise cost another pass.
        double cutOff = axes.HasOrigin ? 0.9 * Math.Min(run.Level, 0) : run.Level;
        int found = axes.Best(gradient, cutOff, _active, Vectors.Reserve(ref _axes, 2 * wanted), Vectors.Reserve(ref _scores, 2 * wanted));
        foreach (int j in _axes.AsSpan(0, found))
        {
            _atom.Clear();
            _atom.Add(j, axes.Vertex(j, gradient[j]));
            set.Append(_atom);
        }

        return found == wanted && _scores[found - 1] < run.Level;
    }
}
