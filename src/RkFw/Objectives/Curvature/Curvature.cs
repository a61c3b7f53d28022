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

    /// <summary>About how many products it costs to <see cref="Write"/> a block of this size.</summary>
    public virtual int WritingCost(int size) => size;

    /// <summary>Writes out the square block of the chosen rows and columns.</summary>
    public virtual void Write(ReadOnlySpan<int> chosen, Span<double> block)
    {
        using Scratch unit = new(dimension),
            product = new(dimension);
        unit.Span.Clear();
        for (int i = 0; i < chosen.Length; i++)
        {
            unit.Span[chosen[i]] = 1;
            Multiply(unit.Span, chosen, product.Span);
            unit.Span[chosen[i]] = 0;
            for (int j = 0; j < chosen.Length; j++)
                block[i * chosen.Length + j] = product.Span[chosen[j]];
        }
    }

    public virtual void Dispose() { }
}
