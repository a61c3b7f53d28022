using System.Numerics.Tensors;

namespace RkFw;

/// <summary>f as a function of the active atoms' weights, for an objective that can form its Hessian there.</summary>
/// <remarks>A hull borrows its iterate as a workspace, so x means nothing until <see cref="Commit"/>.</remarks>
internal abstract class Hull(Iterate x, ActiveSet set) : IDisposable
{
    private readonly SymmetricMatrix _hessian = new();

    /// <summary>Whether the Hessian is the same everywhere, so that one Newton step is exact.</summary>
    public bool IsQuadratic => x.IsQuadratic;

    /// <summary>Whether <see cref="Diagonal"/> is the Hessian's, and not just in proportion to a guess at it.</summary>
    public virtual bool HasDiagonal => false;

    /// <summary>What <see cref="Hessian"/> must be multiplied by. It grows with the atoms, so that no entry need change.</summary>
    public double HessianScale { get; private set; } = 1;

    /// <summary>A bound on the Hessian's rank, and so on how many atoms an answer needs.</summary>
    public virtual long Rank => long.MaxValue;

    protected ActiveSet Set => set;

    protected int KnownRows => _hessian.Size;

    /// <summary>Follows the set as it drops atoms, and then catches up with those that were appended.</summary>
    public virtual void Retain(ReadOnlySpan<int> kept) => _hessian.Retain(kept);

    /// <summary>Follows the set as every atom is multiplied by a ratio.</summary>
    public virtual void Enlarge(double ratio) => HessianScale *= ratio * ratio;

    /// <summary>Lets gradients spare the entries that cannot matter on these axes, as a path goes on.</summary>
    public virtual void BeginPath(Axes axes) { }

    /// <summary>Writes the slope towards each atom at the evaluated iterate.</summary>
    public virtual void ReadSlopes(Span<double> slopes) => set.Slopes(x.Gradient, slopes);

    /// <summary>Returns the value at these weights, and writes the slope towards each atom. The value is NaN if that failed.</summary>
    public virtual double Evaluate(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        x.Compose(set.Atoms, weights);
        x.Refresh();
        x.Evaluate();
        set.Slopes(x.Gradient, slopes);
        return x.Value;
    }

    /// <summary>Puts the iterate at the set's weights, given whether those were the last to be evaluated.</summary>
    public virtual void Commit(bool wereEvaluated)
    {
        x.Compose(set.Atoms, set.Weights);
        x.Refresh();
    }

    public virtual void Diagonal(Span<double> diagonal)
    {
        for (int j = 0; j < diagonal.Length; j++)
            diagonal[j] = set.Atoms[j].IsZero ? 0 : 1;
    }

    /// <summary>About how many evaluations it costs to make and factor the Hessian, or just the rows that are not known.</summary>
    public abstract double NewtonCost(bool whole);

    /// <summary>Forgets the Hessian, so that the next is taken at the weights last evaluated.</summary>
    public virtual void Renew() => _hessian.Resize(0);

    /// <summary>The Hessian as it was at the last <see cref="Renew"/>, with rows for the atoms that have come since.</summary>
    public SymmetricMatrix Hessian()
    {
        int known = KnownRows;
        if (known == set.Count)
            return _hessian;

        _hessian.Resize(set.Count);
        AddRows(_hessian, known);
        TensorPrimitives.Divide(_hessian.RowsFrom(known), HessianScale, _hessian.RowsFrom(known));
        return _hessian;
    }

    public virtual void Dispose() => _hessian.Dispose();

    /// <summary>Fills the rows from <paramref name="first"/> on, which start as zeros.</summary>
    protected abstract void AddRows(SymmetricMatrix hessian, int first);

    /// <summary>Adds each atom's product with a vector to a row.</summary>
    protected void AddDots(ReadOnlySpan<double> vector, Span<double> row)
    {
        var atoms = set.Atoms;
        for (int j = 0; j < row.Length; j++)
            row[j] += atoms[j].Dot(vector);
    }
}
