namespace RkFw;

/// <summary>f as a function of the active atoms' weights. This base needs only gradients; subclasses know the Hessian too.</summary>
/// <remarks>A hull borrows the run's x as its workspace, so x must be composed again afterwards.</remarks>
internal class Hull(Run run, ActiveSet set) : IDisposable
{
    private readonly SymmetricMatrix _hessian = new();

    /// <summary>Whether the Hessian is the same everywhere, so that its rows are made once and one Newton step is exact.</summary>
    public bool IsQuadratic => run.X.IsQuadratic;

    /// <summary>Whether <see cref="Diagonal"/> is the Hessian's, and not just in proportion to a guess at it.</summary>
    public virtual bool HasDiagonal => false;

    protected ActiveSet Set => set;

    /// <summary>The rows of the Hessian that need not be made again.</summary>
    protected int KnownRows => IsQuadratic ? _hessian.Size : 0;

    public static Hull Of(Run run, ActiveSet set) =>
        run.X switch
        {
            LinearIterate x => new LinearHull(run, set, x),
            QuadraticIterate x => new QuadraticHull(run, set, x.Form),
            _ => new Hull(run, set),
        };

    /// <summary>Catches up with atoms that were appended to the set.</summary>
    public virtual void Extend() { }

    /// <summary>Follows the set as it drops atoms.</summary>
    public virtual void Retain(ReadOnlySpan<int> kept) => _hessian.Retain(IsQuadratic ? kept : []);

    /// <summary>Returns the value at these weights, and writes the slope towards each atom.</summary>
    public virtual double Evaluate(ReadOnlySpan<double> weights, Span<double> slopes)
    {
        run.X.Compose(set.Atoms, weights);
        run.X.Refresh();
        run.X.Evaluate();
        run.CountGradient();
        set.Slopes(run.X.Gradient, slopes);
        return run.X.Value;
    }

    public virtual void Diagonal(Span<double> diagonal)
    {
        for (int j = 0; j < diagonal.Length; j++)
            diagonal[j] = set.Atoms[j].IsZero ? 0 : 1;
    }

    /// <summary>About how many evaluations a Newton step costs; infinite if there is no Hessian.</summary>
    public virtual double NewtonCost() => double.PositiveInfinity;

    /// <summary>The Hessian at the weights last evaluated.</summary>
    public SymmetricMatrix Hessian()
    {
        int known = KnownRows;
        _hessian.Resize(known);
        _hessian.Resize(set.Count);
        AddRows(_hessian, known);
        return _hessian;
    }

    public virtual void Dispose() => _hessian.Dispose();

    /// <summary>Fills the rows from <paramref name="first"/> on, which start as zeros.</summary>
    protected virtual void AddRows(SymmetricMatrix hessian, int first) =>
        throw new InvalidOperationException("This objective has no Hessian.");
}
