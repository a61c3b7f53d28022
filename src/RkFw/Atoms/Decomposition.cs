namespace RkFw;

/// <summary>A point with its atoms, which may be found only when asked for. A solve begins at one, and can leave one for the next.</summary>
internal sealed class Decomposition
{
    private readonly Func<double[], Mixture>? _decompose;
    private Mixture? _whole;

    public Decomposition(Mixture whole, double[]? x = null) => (_whole, X) = (whole, x);

    public Decomposition(double[] x, Func<double[], Mixture> decompose) => (X, _decompose) = (x, decompose);

    /// <summary>The point as a convex combination.</summary>
    public Mixture Whole => _whole ??= _decompose!(X!);

    /// <summary>The point itself, where that does not come from composing the atoms.</summary>
    public double[]? X { get; }

    /// <summary>For a region of blocks, each one's own combination, if they are known.</summary>
    public Mixture[]? Blocks { get; init; }
}
