using System.Numerics.Tensors;
using static System.FormattableString;

namespace RkFw;

/// <summary>The set 0 ≤ xⱼ ≤ cap, Σxⱼ = total. An atom fills the cheapest coordinates to the cap.</summary>
/// <param name="cap">The bound on each coordinate.</param>
/// <param name="total">What the coordinates sum to.</param>
/// <exception cref="ArgumentOutOfRangeException">The cap is not positive, the total is negative, or either is not finite.</exception>
public sealed class CappedSimplex(double cap, double total = 1) : Region
{
    private readonly double _cap = Require.Positive(cap),
        _total = Require.Size(total);

    /// <summary>How many coordinates an atom needs. Rounding in total/cap must not ask for one more.</summary>
    private double Filled => Math.Max(1, Math.Ceiling(_total / _cap * (1 - 1e-14)));

    internal override void Check(int dimension)
    {
        if (Filled > dimension)
        {
            throw new ArgumentException(
                Invariant($"The region is empty: {dimension} coordinates of at most {_cap} cannot sum to {_total}.")
            );
        }
    }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var ranking = atom.Workspace.State(this, gradient.Length, static (region, _) => new Ranking((int)region.Filled));
        double rest = _total - (Filled - 1) * _cap;
        foreach (int j in ranking.Best(gradient, byMagnitude: false, out int last))
            atom.Add(j, j == last && rest < _cap * (1 - 1e-14) ? rest : _cap);
    }

    internal override bool? Contains(ReadOnlySpan<double> x) =>
        TensorPrimitives.Min(x) >= -Margin * _total
        && TensorPrimitives.Max(x) <= _cap * (1 + Margin)
        && Math.Abs(Vectors.Sum(x) - _total) <= Margin * _total;

    internal override void Start(Atom atom) => StartAtAnAtom(atom);

    internal override bool Clamp(Span<double> x) => Clamp(x, 0, _cap);

    internal override double[] Centre(int dimension) => Vectors.Filled(dimension, Math.Min(_cap, _total / dimension));

    internal override Projection NewProjection(int dimension) => BoxProjection.Capped(dimension, _cap, _total);

    internal override Mixture Decompose(double[] x) =>
        Caratheodory.Decompose(this, x, new double[x.Length], Vectors.Filled(x.Length, _cap));
}
