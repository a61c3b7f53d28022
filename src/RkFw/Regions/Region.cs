using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The base of the built-in regions. For a set of your own, implement <see cref="IRegion"/>.</summary>
/// <remarks>Among equally good atoms, those that pick coordinates take the lowest index.</remarks>
public abstract class Region : IRegion
{
    /// <summary>How far outside a point may lie, relative to the region's size, and still count as inside.</summary>
    internal const double Margin = 1e-9;

    /// <summary>
    /// On an open set the oracle looks this many times as far as x is large. The gap grows with that distance, so more would only cost
    /// the solve digits.
    /// </summary>
    private const double ExtentFactor = 1e3;

    /// <summary>Made once, for all the solutions on this region.</summary>
    private Func<double[], Mixture>? _decompose;

    private protected Region() { }

    /// <summary>The dimension, if the region fixes it.</summary>
    internal virtual int? Dimension => null;

    /// <summary>The vertices, if all of them lie on the axes.</summary>
    internal virtual Axes? Axes => null;

    /// <summary>The bounds on single entries, if the region keeps them apart.</summary>
    internal virtual Bounds? Bounds => null;

    /// <summary>What it adds to f, if it is a penalty.</summary>
    internal virtual Penalty? Penalty => null;

    /// <summary>If not, the oracle keeps within the run's <see cref="Workspace.Extent"/>.</summary>
    internal virtual bool IsCompact => true;

    /// <summary>Whether the oracle may need that extent, as far as is known without any work.</summary>
    internal virtual bool UsesExtent => !IsCompact;

    /// <summary>Whether hundreds of oracle calls to check a start go unnoticed.</summary>
    internal virtual bool HasCheapOracle => true;

    /// <summary>Whether <see cref="Contains(Point)"/> costs little beside a solve. An eigendecomposition does not.</summary>
    internal virtual bool HasCheapMembershipTest => true;

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The dimensions differ, the region is empty or not compact, or the gradient is not finite.</exception>
    public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
    {
        ArgumentNullException.ThrowIfNull(atom);
        Require.Length(gradient, atom.Dimension, "the atom");
        Check(gradient.Length);
        RequireCompact("The linear oracle");
        if (Vectors.IndexOfNonFinite(gradient) is >= 0 and int at)
            throw new ArgumentException($"The gradient is non-finite at index {at}.", nameof(gradient));

        using var threads = Workers.Allow(null);
        atom.Clear();
        Solve(gradient, atom);
    }

    /// <summary>A user's set with what the solver needs of any region.</summary>
    internal static Region Of(IRegion region) => region as Region ?? new UserRegion(region);

    /// <summary>The extent of an oracle on an open set, for an x of this size. At the origin any will do, as no solve ends before its first step.</summary>
    internal static double FarFrom(double size) => size > 0 ? ExtentFactor * size : 1;

    /// <summary>The extent of an oracle around x, in the largest entry.</summary>
    internal static double FarFrom(ReadOnlySpan<double> x) => FarFrom(Vectors.LargestMagnitude(x));

    internal void RequireCompact(string user)
    {
        if (!IsCompact)
        {
            throw new ArgumentException(
                $"{user} needs a compact set, and this {GetType().Name} is {(Penalty is null ? "unbounded" : "a penalty")}. Give {(Penalty is null ? "finite bounds" : "a radius")}, or solve it alone with the default method."
            );
        }
    }

    /// <summary>The region for a linear model whose coefficients are the entries of x times these scales.</summary>
    internal virtual Region ForScales(Func<int, double> scaleOf) => this;

    /// <summary>The region with no bound where its own is so far away that the gap would overflow.</summary>
    internal virtual Region WithoutFarBounds() => this;

    /// <summary>Makes a direction one that never leaves the region, if it nearly is one. Otherwise returns false.</summary>
    internal virtual bool TryKeepOpenPart(Span<double> direction)
    {
        Bounds?.KeepOpenPart(direction);
        return !IsCompact;
    }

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

    /// <summary>The region's axes, or those of its penalty when the oracle reaches so far.</summary>
    internal Axes? AxesAt(double extent) => Penalty?.AxesAt(extent) ?? Axes;

    /// <inheritdoc cref="Contains(ReadOnlySpan{double})"/>
    internal virtual bool? Contains(Point point) => Contains(point.X);

    /// <summary>Brings entries that rounding has taken past their simple bounds back to them. Returns whether there were any.</summary>
    internal virtual bool Clamp(Span<double> x) => Bounds?.Clamp(x) ?? false;

    /// <summary>A point well inside, for an objective that is not finite at the default start; null if the oracle must find one.</summary>
    internal virtual double[]? Centre(int dimension) => Bounds is null ? Axes?.Centre(dimension) : null;

    /// <summary>The region as an objective on some entries of a matrix sees it; null if it cannot serve one.</summary>
    internal virtual Region? On(Pattern pattern) => null;

    /// <summary>A point of the region as a start for a method: in its atoms if that is cheap, and else as one.</summary>
    internal virtual Decomposition Split(Point point) => new(Axes is { Bounds: null } ? Axes.Split(point.X) : Mixture.Of(point.X), point.X);

    /// <summary>A point that a <see cref="Projection"/> has reached, in the region's atoms.</summary>
    internal virtual Mixture Decompose(double[] x) => Split(new(x)).Whole;

    /// <summary>A copy of such a point, whose atoms are found when they are first asked for.</summary>
    internal Decomposition DecomposeLater(ReadOnlySpan<double> x) => new([.. x], _decompose ??= Decompose);

    /// <summary>The regions that this is a product or a sum of. If there are several, its oracle leaves their atoms in <see cref="BlockAtoms"/>.</summary>
    internal virtual Block[] BlocksOf(int dimension) => [new(this, 0, dimension)];

    /// <summary>Lets the correction work on the coordinates; null if it must work on atoms.</summary>
    internal virtual Projection? NewProjection(int dimension) =>
        Penalty?.Ball.NewProximal(Penalty.Lambda, dimension) ?? Axes?.NewProjection(dimension);

    /// <summary>Lets the correction work on a matrix's factors.</summary>
    internal virtual SpectralSet? NewSpectralSet() => null;

    /// <summary>Writes the default start: the origin for a ball, and otherwise an atom.</summary>
    internal virtual void Start(Atom atom) => Bounds?.WriteNearest(atom);

    [MethodImpl(Simd.Hot)]
    private protected static bool Clamp(Span<double> x, double lower, double upper)
    {
        bool moved = false;
        foreach (ref double entry in x)
        {
            if (entry < lower || entry > upper)
                (entry, moved) = (Math.Clamp(entry, lower, upper), true);
        }

        return moved;
    }

    private protected void StartAtAnAtom(Atom atom) => Solve([.. Enumerable.Repeat(1.0, atom.Dimension)], atom);

    private protected Span<double> Scratch(Atom atom) =>
        atom.Workspace.State(this, atom.Dimension, static (_, dimension) => new double[dimension]);
}
