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

    /// <summary>Whether hundreds of oracle calls to check a start go unnoticed.</summary>
    internal virtual bool HasCheapOracle => true;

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

    /// <summary>Whether x is inside, to within <see cref="Margin"/>; null if only the oracle could tell.</summary>
    internal virtual bool? Contains(ReadOnlySpan<double> x) => Axes?.Contains(x);

    /// <inheritdoc cref="Contains(ReadOnlySpan{double})"/>
    internal virtual bool? Contains(Point point) => Contains(point.X);

    /// <summary>Brings entries that rounding has taken past their simple bounds back to them.</summary>
    internal virtual void Clamp(Span<double> x) { }

    /// <summary>A point well inside, for an objective that is not finite at the default start; null if the oracle must find one.</summary>
    internal virtual double[]? Centre(int dimension) => Axes?.Centre(dimension);

    /// <summary>The region as an objective on some entries of a matrix sees it; null if it cannot serve one.</summary>
    internal virtual Region? On(Pattern pattern) => null;

    /// <summary>A point of the region as a start for a method: in its atoms if that is cheap, and else as one.</summary>
    internal virtual Decomposition Split(Point point) => new(Axes?.Split(point.X) ?? Mixture.Of(point.X), point.X);

    /// <summary>A point that a <see cref="Projection"/> has reached, in the region's atoms.</summary>
    internal virtual Mixture Decompose(double[] x) => Split(new(x)).Whole.Value;

    /// <summary>The regions that this is a product or a sum of. If there are several, its oracle leaves their atoms in <see cref="Pieces"/>.</summary>
    internal virtual Block[] BlocksOf(int dimension) => [new(this, 0, dimension)];

    /// <summary>Lets the correction work on the coordinates; null if it must work on atoms.</summary>
    internal virtual Projection? NewProjection(int dimension) => Axes?.NewProjection(dimension);

    /// <summary>Lets the correction work on a matrix's factors.</summary>
    internal virtual SpectralSet? NewSpectralSet() => null;

    /// <summary>Writes the default start: the origin for a ball, and otherwise an atom.</summary>
    internal virtual void Start(Atom atom) { }

    private protected static void Clamp(Span<double> x, double lower, double upper)
    {
        foreach (ref double entry in x)
            entry = Math.Clamp(entry, lower, upper);
    }

    private protected void StartAtAnAtom(Atom atom) => Solve([.. Enumerable.Repeat(1.0, atom.Dimension)], atom);

    private protected Span<double> Scratch(Atom atom) =>
        atom.Workspace.State(this, atom.Dimension, static (_, dimension) => new double[dimension]);

    private sealed class UserRegion(IRegion region) : Region
    {
        internal override bool HasCheapOracle => false;

        internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
        {
            region.Minimize(gradient, atom);
            if (Vectors.IndexOfNonFinite(atom.Values) >= 0)
                throw new NotFiniteNumberException($"The oracle of {region.GetType().Name} returned a non-finite atom.");
        }

        internal override void Start(Atom atom) => StartAtAnAtom(atom);
    }
}
