namespace RkFw;

/// <summary>The tolerances behind <see cref="Status.Converged"/>.</summary>
/// <param name="options">What the user asked for.</param>
/// <param name="isStrict">Whether this is the default method, whose tolerance no start and no idle bound can loosen.</param>
/// <param name="startValue">f at the start; on a path, at the start of the first solve.</param>
internal sealed class Criterion(SolveOptions options, bool isStrict, double startValue)
{
    private (double Value, double Size) _start = (double.PositiveInfinity, 0);

    public bool IsStrict => isStrict;

    /// <summary>The status of a solve that meets them.</summary>
    public Status Success { get; init; } = Status.Converged;

    public double Tolerance => options.Tolerance;

    public double AbsoluteTolerance => options.AbsoluteTolerance;

    public double StartValue => startValue;

    /// <summary>The size of f at the start, which the other methods' tolerance is also relative to.</summary>
    public double Reference { get; set; } = Math.Abs(startValue);

    /// <summary>Takes note of where a solve begins, which on a path is the last answer.</summary>
    public void NoteStart(double value, ReadOnlySpan<double> x) => _start = (value, Vectors.LargestMagnitude(x));

    /// <summary>Whether x is both higher and further out than the start, so that its rounding is of the solve's own making.</summary>
    public bool IsBlownUp(double value, ReadOnlySpan<double> x) =>
        value > _start.Value + AllowedGap(_start.Value) && Vectors.LargestMagnitude(x) > 2 * _start.Size;

    /// <summary>The largest gap that has converged, where f has this value.</summary>
    public double AllowedGap(double value) => AbsoluteTolerance + Tolerance * Math.Max(isStrict ? 0 : Reference, Math.Abs(value));

    /// <summary>
    /// A goal that no constant in f loosens either, from the two terms ∇f · x and ∇f · s whose difference is the gap. They vanish at an
    /// optimum inside the region, where only rounding ends a solve.
    /// </summary>
    public double GoalFromTerms(double gradientDotX, double gradientDotVertex) =>
        AbsoluteTolerance + Math.Sqrt(Tolerance) * (Math.Abs(gradientDotX) + Math.Abs(gradientDotVertex));
}
