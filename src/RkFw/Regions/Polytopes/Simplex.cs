namespace RkFw;

/// <summary>The set x ≥ 0, Σxⱼ = total. Its atoms are one-hot.</summary>
public sealed class Simplex : Region
{
    /// <summary>Creates the region.</summary>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="total"/> is negative or not finite.</exception>
    public Simplex(double total = 1) => Axes = new(Require.Size(total), null, Signed: false, HasOrigin: false);

    internal override Axes Axes { get; }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) => Axes.Solve(gradient, atom);

    internal override bool Clamp(Span<double> x) => Clamp(x, 0, Axes.Radius);

    internal override void Start(Atom atom) => StartAtAnAtom(atom);
}
