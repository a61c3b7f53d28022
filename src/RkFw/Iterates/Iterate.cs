using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// A point x with a cache that is affine in x. Methods choose weights; an iterate applies them to both, so that the
/// gradient of the new point is cheap.
/// </summary>
internal abstract class Iterate(int dimension, int cacheLength) : IDisposable
{
    private readonly LentArray _cache = new(cacheLength);
    private bool _isEvaluated;

    public double[] X { get; } = new double[dimension];

    public double[] Cache => _cache.Array;

    /// <summary>Whether the cache was computed from x itself, and has not been updated since.</summary>
    public bool IsFresh { get; protected set; }

    /// <summary>∇f(x), after <see cref="Evaluate"/>.</summary>
    public abstract double[] Gradient { get; }

    /// <summary>f(x), after <see cref="Evaluate"/>.</summary>
    public abstract double Value { get; }

    /// <summary>Whether the slope along a segment is linear.</summary>
    public virtual bool IsQuadratic => false;

    /// <summary>Whether f is convex by its form, so that a solve need not watch for signs that it is not.</summary>
    public virtual bool IsConvex => true;

    /// <summary>Whether the Hessian on a hull of atoms can be formed.</summary>
    public virtual bool HasHull => true;

    /// <summary>Whether the value and the gradient are finite, after <see cref="Evaluate"/>.</summary>
    public virtual bool IsFinite => double.IsFinite(Value) && Vectors.IndexOfNonFinite(Gradient) < 0;

    public virtual Point Point => new(X);

    /// <summary>Another point of the same run, at no place yet.</summary>
    public abstract Iterate Sibling();

    /// <summary>f on the hull of some atoms, if <see cref="HasHull"/>.</summary>
    public virtual Hull NewHull(ActiveSet set) => throw new InvalidOperationException("This objective has no Hessian.");

    /// <summary>What is known of the Hessian, at this iterate as it moves.</summary>
    public abstract Curvature NewCurvature();

    /// <summary>Computes the value and the gradient from the cache. False if they were known already.</summary>
    public bool Evaluate()
    {
        if (_isEvaluated)
            return false;
        Differentiate();
        _isEvaluated = true;
        return true;
    }

    /// <summary><see cref="Value"/>, for a caller that already has ∇f(x) · x.</summary>
    public virtual double ValueGiven(double gradientDotX) => Value;

    /// <summary>φ′(t) − φ′(0), for φ(t) = f(x + t(target − x)). This point must have been evaluated.</summary>
    public abstract double SlopeChange(Iterate target, double t);

    public Iterate Copy()
    {
        var copy = Sibling();
        copy.Blend(this, this, 0);
        return copy;
    }

    /// <summary>Recomputes the cache from x, which ends its drift.</summary>
    public void Refresh()
    {
        Recompute();
        IsFresh = true;
        _isEvaluated = false;
    }

    /// <summary>Moves to a point, and computes its cache.</summary>
    public void Place(ReadOnlySpan<double> x)
    {
        x.CopyTo(X);
        Refresh();
    }

    /// <inheritdoc cref="Place(ReadOnlySpan{double})"/>
    public void Place(Decomposition point)
    {
        if (point.X is null)
            Compose(point.Whole.Atoms, point.Whole.Weights);
        Place(point.X ?? X);
    }

    /// <summary>this ← keep × from + Σ weightⱼ atomⱼ, where keep and the weights sum to 1.</summary>
    public virtual void Combine(double keep, Iterate from, ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        NoteMove();
        TensorPrimitives.Multiply<double>(from.X, keep, X);
        ScaleCache(keep, from);
        for (int j = 0; j < weights.Length; j++)
        {
            if (weights[j] == 0)
                continue;
            atoms[j].AddTo(X, weights[j]);
            AddImage(atoms[j], weights[j]);
        }
    }

    /// <summary>this ← (1 − t) from + t to. In this form no entry falls below 0 unless one of the two has.</summary>
    public virtual void Blend(Iterate from, Iterate to, double t)
    {
        NoteMove();
        Vectors.Lerp(from.X, to.X, t, X);
        Vectors.Lerp(from.Cache, to.Cache, t, Cache);
    }

    /// <summary>this ← Σ weightⱼ pointⱼ, where the weights sum to 1. This may be one of the points.</summary>
    public virtual void Mix(ReadOnlySpan<Iterate> points, ReadOnlySpan<double> weights)
    {
        NoteMove();
        int own = points.Length - 1;
        while (own > 0 && points[own] != this)
            own--;
        TensorPrimitives.Multiply<double>(points[own].X, weights[own], X);
        TensorPrimitives.Multiply<double>(points[own].Cache, weights[own], Cache);
        for (int j = 0; j < points.Length; j++)
        {
            if (j == own)
                continue;
            Vectors.AddScaled(X, weights[j], points[j].X);
            Vectors.AddScaled(Cache, weights[j], points[j].Cache);
        }
    }

    /// <summary>x ← Σ weightⱼ atomⱼ, free of the rounding of earlier moves. The cache is left as it is.</summary>
    public virtual void Compose(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        NoteMove();
        Array.Clear(X);
        for (int j = 0; j < weights.Length; j++)
        {
            if (weights[j] != 0)
                atoms[j].AddTo(X, weights[j]);
        }
    }

    /// <summary>Gives back what this iterate shares with its siblings.</summary>
    public virtual void Dispose() => _cache.Dispose();

    protected abstract void Differentiate();

    protected abstract void Recompute();

    /// <summary>The cache of keep × from.</summary>
    protected virtual void ScaleCache(double keep, Iterate from) => TensorPrimitives.Multiply<double>(from.Cache, keep, Cache);

    /// <summary>Adds to the cache what adding weight × atom to x would.</summary>
    protected abstract void AddImage(Atom atom, double weight);

    protected void NoteMove()
    {
        IsFresh = Cache.Length == 0;
        _isEvaluated = false;
    }
}
