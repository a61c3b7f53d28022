namespace RkFw;

/// <summary>A smooth convex function.</summary>
public interface IObjective
{
    /// <summary>The length of x.</summary>
    int Dimension { get; }

    /// <summary>Returns f(x), and writes ∇f(x).</summary>
    /// <param name="x">The point.</param>
    /// <param name="gradient">Where to write the gradient. The solver passes it in as zero.</param>
    double Evaluate(ReadOnlySpan<double> x, Span<double> gradient);
}
