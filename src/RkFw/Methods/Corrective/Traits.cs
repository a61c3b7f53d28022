namespace RkFw;

/// <summary>What a region offers a correction beyond its oracle.</summary>
internal enum Structure
{
    /// <summary>Nothing.</summary>
    Oracle,

    /// <summary>One-hot atoms, with any limits or 1-norm penalty.</summary>
    Axes,

    /// <summary>Bounds on each entry.</summary>
    Box,

    /// <summary>A projection, a proximal map, or several blocks.</summary>
    Coordinates,

    /// <summary>Matrices whose atoms have rank one.</summary>
    Spectral,

    /// <summary>Transport plans, whose oracle costs far less than their projection.</summary>
    Transport,

    /// <summary>Linear constraints on continuous variables.</summary>
    Constraints,
}

/// <summary>All that the <see cref="Plan"/> knows of a problem.</summary>
internal readonly record struct Traits(Structure Structure, int Dimension)
{
    /// <summary>Whether each variable lies between finite bounds, stated or implied.</summary>
    public bool IsBounded { get; init; }

    /// <summary>Whether the iterate can give f on the hull of some atoms.</summary>
    public bool HasHull { get; init; }

    public bool IsLeastSquares { get; init; }

    public bool IsQuadratic { get; init; }

    public bool MayCurveDown { get; init; }

    /// <summary>Whether the loss is straight but for a kink, on a lasso without limits.</summary>
    public bool IsKinked { get; init; }

    /// <summary>The classes of a multinomial model whose only free terms are their intercepts, on a region that can project; otherwise 0.</summary>
    public int JointClasses { get; init; }

    /// <summary>Those of a linear model; otherwise 0.</summary>
    public double Rows { get; init; }

    /// <summary>Whether f is a linear model whose rows are all in this process.</summary>
    public bool IsLocalModel { get; init; }

    /// <summary>Whether f sees only some entries of a matrix.</summary>
    public bool IsPatterned { get; init; }

    /// <summary>The stored entries of a quadratic's Hessian, or under linear constraints of a sparse model's.</summary>
    public long? HessianEntries { get; init; }

    /// <summary>
    /// For a lasso whose Hessian is sparse, the multiplications to form it and to factor it. The second needs an ordering, so it waits
    /// until it is asked for.
    /// </summary>
    public (double Forming, Func<double?> Factoring)? SparseWork { get; init; }

    public static Traits Of(Run run)
    {
        var region = run.Region;
        var model = (run.X as LinearIterate)?.Model;
        var axes = region.AxesAt(1);
        return new(axes is null ? StructureOf(region, run.X.X.Length) : Structure.Axes, run.X.X.Length)
        {
            IsBounded = (region as IConstrainedRegion)?.IsBoxed ?? region.IsCompact,
            HasHull = run.X.HasHull && !run.MayCurveDown,
            MayCurveDown = run.MayCurveDown,
            IsKinked = model?.Loss.Kink is not null && axes is { Signed: true, Bounds: null },
            IsQuadratic = run.X.IsQuadratic,
            IsLeastSquares = model is not null && run.X.IsQuadratic,
            JointClasses =
                model?.Terms.AreClassIntercepts == true && region.NewProjection(model.Dimension) is not null ? model.Loss.Outputs : 0,
            Rows = model?.Rows.Count ?? 0,
            IsLocalModel = model?.Rows.Sums.Ranks == 1,
            IsPatterned = run.Objective is IPatterned,
            HessianEntries = (run.Objective as IQuadraticForm)?.Hessian?.Entries
                ?? (region is IConstrainedRegion ? model?.SparseHessianEntries : null),
            SparseWork = axes is { HasOrigin: true } && model is not null ? SparseWorkOf(model) : null,
        };
    }

    /// <summary>The model needs no free column, and all its rows in this process.</summary>
    public static (double, Func<double?>)? SparseWorkOf(LinearModel model)
    {
        if (model is not { Features.UsesEveryColumn: true, Rows.Sums.Ranks: 1, GramPattern: { } pattern })
            return null;
        double meanRow = (double)model.Entries / model.Features.Matrix.Rows;
        return (model.Entries * meanRow / 2 * model.Features.Outputs, () => pattern.Value?.Blocks!.Factor.Work);
    }

    private static Structure StructureOf(Region region, int dimension) =>
        region switch
        {
            Box => Structure.Box,
            TransportPolytope => Structure.Transport,
            IConstrainedRegion { HasIntegers: false } => Structure.Constraints,
            _ when region.NewSpectralSet() is not null => Structure.Spectral,
            _ when region.BlocksOf(dimension).Length > 1 || region.NewProjection(dimension) is not null => Structure.Coordinates,
            _ => Structure.Oracle,
        };
}

/// <summary>How far a solve has come, which with its <see cref="Traits"/> decides a hand-over.</summary>
/// <param name="Outcome">How the last step went.</param>
internal readonly record struct Standing(Outcome Outcome)
{
    public int Steps { get; init; }

    /// <summary>The atoms that the correction keeps.</summary>
    public int Atoms { get; init; }

    /// <summary>The Newton steps that the last step took.</summary>
    public int InnerSteps { get; init; }

    /// <summary>Whether more atoms are sure to follow, on a quadratic that gradient steps have solved so far.</summary>
    public bool IsGrowing { get; init; }

    /// <summary>Whether the correction has carried its work on from a smaller radius.</summary>
    public bool IsOnPath { get; init; }

    /// <summary>The steps that ended short of the oracle's atom.</summary>
    public int ShortSteps { get; init; }

    public bool HasTriedFaces { get; init; }
}

/// <summary>The size of a linear model's matrix, over all processes but for the entries.</summary>
internal readonly record struct TableSize(long Rows, long Columns, long Entries, double? SparseDensity = null, int Ranks = 1)
{
    public static TableSize Of(LinearModel model) =>
        new(
            model.Rows.Count,
            model.Dimension,
            model.Entries,
            model.Features.Matrix is SparseMatrix ? model.Density : null,
            model.Rows.Sums.Ranks
        );
}
