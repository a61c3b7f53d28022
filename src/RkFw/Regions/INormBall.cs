namespace RkFw;

/// <summary>The ball of a norm whose answers are sparse. Each radius gives the answer of some penalty λ × norm.</summary>
internal interface INormBall
{
    double Radius { get; }

    double NormOf(ReadOnlySpan<double> x);

    /// <summary>That λ, from the gradient at the answer: the Lagrange multiplier of the bound on the norm.</summary>
    double Multiplier(ReadOnlySpan<double> gradient);

    Region WithRadius(double radius);

    /// <summary>The proximal map of λ times the norm.</summary>
    Projection NewProximal(double lambda, int dimension);
}
