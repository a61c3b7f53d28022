namespace RkFw;

/// <summary>What an objective knows of its Hessian H, or has learned of it.</summary>
internal abstract class Curvature(int dimension) : IDisposable
{
    public int Dimension => dimension;

    /// <summary>Whether this is H itself, and the same at every point, so that the quadratic model is f.</summary>
    public virtual bool IsExact => false;

    /// <summary>How far a model on this can be trusted to shrink a gap.</summary>
    public virtual double Precision => IsExact ? 1e-6 : 1e-3;

    /// <summary>Whether this is only learned from gradients, so that minimising the model precisely is a waste.</summary>
    public virtual bool IsLearned => false;

    /// <summary>Follows the solve to an evaluated point.</summary>
    /// <param name="x">The point.</param>
    /// <param name="gradient">The gradient there.</param>
    /// <param name="guess">A curvature to assume if nothing is known yet.</param>
    public virtual void MoveTo(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, double guess) { }

    /// <summary>Drops what was learned, if anything was.</summary>
    public virtual void Forget() { }

    /// <summary>H's diagonal, or numbers in proportion to a guess at it.</summary>
    public abstract void Diagonal(Span<double> diagonal);

    /// <summary>The correlations of neighbouring variables, if they are strong and cheap to find.</summary>
    public virtual Band? FindBand() => null;

    /// <summary>result ← Hv.</summary>
    public abstract void Multiply(ReadOnlySpan<double> v, Span<double> result);

    /// <summary>The wanted entries of Hv. The others are left holding anything.</summary>
    public virtual void Multiply(ReadOnlySpan<double> v, ReadOnlySpan<int> wanted, Span<double> result) => Multiply(v, result);

    public virtual void Dispose() { }
}
