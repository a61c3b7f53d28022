namespace RkFw;

/// <summary>The base of the built-in regions. For a set of your own, implement <see cref="IRegion"/>.</summary>
/// <remarks>Among equally good atoms, those that pick coordinates take the lowest index.</remarks>
public abstract class Region : IRegion
{
    /// <summary>How far outside a point may lie, relative to the region's size, and still count as inside.</summary>
    internal const double Margin = 1e-9;

    private protected Region() { }

    /// <summary>The dimension, if the region fixes it.</summary>
    internal virtual int? Dimension => null;

    /// <summary>The vertices, if all of them lie on the axes.</summary>
    internal virtual Axes? Axes => null;

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The dimensions differ, the region is empty, or the gradient is not finite.</exception>
    public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
    {
        ArgumentNullException.ThrowIfNull(atom);
        Require.Length(gradient, atom.Dimension, "the atom");
        Check(gradient.Length);
        if (Vectors.IndexOfNonFinite(gradient) is >= 0 and int at)
            throw new ArgumentException($"The gradient is non-finite at index {at}.", nameof(gradient));

        using var threads = Workers.Allow(null);
        atom.Clear();
        Solve(gradient, atom);
    }

    /// <summary>A user's set with what the solver needs of any region.</summary>
    internal static Region Of(IRegion region) => region as Region ?? new UserRegion(region);

    /// <summary>Throws if the region has no point of this dimension.</summary>
    internal virtual void Check(int dimension)
    {
        if (Dimension is { } own && own != dimension)
            throw new ArgumentException($"The dimensions differ: the {GetType().Name} has {own}, but the problem has {dimension}.");
    }

    /// <summary>The oracle, for a finite gradient of the right length and an atom that is zero.</summary>
    internal abstract void Solve(ReadOnlySpan<double> gradient, Atom atom);

    /// <summary>Whether x is inside, to within <see cref="Margin"/>; null if that could not be settled.</summary>
    internal abstract bool? Contains(ReadOnlySpan<double> x);

    /// <summary>Writes the default start: the origin for a ball, and otherwise an atom.</summary>
    internal virtual void Start(Atom atom) { }

    private protected void StartAtAnAtom(Atom atom) => Solve([.. Enumerable.Repeat(1.0, atom.Dimension)], atom);

    private protected Span<double> Scratch(Atom atom) =>
        atom.Workspace.State(this, atom.Dimension, static (_, dimension) => new double[dimension]);

    private sealed class UserRegion(IRegion region) : Region
    {
        internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
        {
            region.Minimize(gradient, atom);
            if (Vectors.IndexOfNonFinite(atom.Values) >= 0)
                throw new NotFiniteNumberException($"The oracle of {region.GetType().Name} returned a non-finite atom.");
        }

        internal override bool? Contains(ReadOnlySpan<double> x) => Membership.Decide(this, x);

        internal override void Start(Atom atom) => StartAtAnAtom(atom);
    }
}
