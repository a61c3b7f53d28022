using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Holds the observed entries of a matrix as x, and beside them the weight of each rank-one atom in it.</summary>
internal sealed class CompletionIterate(MatrixCompletion objective) : QuadraticIterate(objective, objective)
{
    private readonly MatrixCompletion _objective = objective;
    private Dictionary<RankOne, double> _shares = [],
        _next = [];

    public override Point Point => new(X, new(_objective.Pattern.Rows, _objective.Pattern.Columns, _shares));

    public override Iterate Sibling() => new CompletionIterate(_objective);

    public override void Combine(double keep, Iterate from, ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        base.Combine(keep, from, atoms, weights);
        Gather(from, keep);
        Settle(atoms, weights);
    }

    public override void Blend(Iterate from, Iterate to, double t)
    {
        base.Blend(from, to, t);
        Gather(from, 1 - t);
        Gather(to, t);
        Settle([], []);
    }

    public override void Mix(ReadOnlySpan<Iterate> points, ReadOnlySpan<double> weights)
    {
        base.Mix(points, weights);
        for (int j = 0; j < points.Length; j++)
            Gather(points[j], weights[j]);
        Settle([], []);
    }

    public override void Compose(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        base.Compose(atoms, weights);
        Settle(atoms, weights);
    }

    private void Gather(Iterate source, double weight)
    {
        foreach (var (term, share) in ((CompletionIterate)source)._shares)
            Gather(term, weight * share);
    }

    private void Gather(RankOne? term, double weight)
    {
        if (term is not null && weight != 0)
            CollectionsMarshal.GetValueRefOrAddDefault(_next, term, out _) += weight;
    }

    private void Settle(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        for (int j = 0; j < weights.Length; j++)
            Gather(atoms[j].RankOne, weights[j]);
        (_shares, _next) = (_next, _shares);
        _next.Clear();
    }
}
