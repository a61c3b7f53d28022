namespace RkFw;

/// <summary>Chooses a radius by k-fold cross-validation over warm-started paths.</summary>
public sealed class CrossValidation
{
    /// <summary>About how many radii cross-validation tries when it is given none.</summary>
    private const int UsualRadii = 40;

    /// <summary>From so many rows, their vectors leave the cache. Grouping them then repays a copy of a sparse matrix, and gains 1.3 times on a million.</summary>
    private const int FewestRowsToGroup = 100_000;

    /// <summary>The fits in the order in which they were made, from the sparsest on.</summary>
    private readonly List<ValidatedFit> _sparsestFirst;

    private CrossValidation(List<ValidatedFit> fits)
    {
        _sparsestFirst = fits;
        Fits = [.. fits.OrderBy(fit => fit.Radius)];
    }

    /// <summary>Every radius tried, from the smallest up.</summary>
    public IReadOnlyList<ValidatedFit> Fits { get; }

    /// <summary>The one with the least held-out loss.</summary>
    public ValidatedFit Best => _sparsestFirst.MinBy(fit => fit.Loss)!;

    /// <summary>The smallest radius, or the strongest penalty, whose held-out loss is within one standard error of the least: a sparser model, nearly as good.</summary>
    public ValidatedFit WithinOneStandardError
    {
        get
        {
            var best = Best;
            return _sparsestFirst.Find(fit => fit.Loss <= best.Loss + best.StandardError) ?? best;
        }
    }

    /// <summary>Each row's block, and each fold's model with no features. Null unless <see cref="CrossValidationOptions.KeepsFoldModels"/>.</summary>
    internal (int[] BlockOf, FoldModel[] NullModels)? Split { get; private init; }

    /// <summary>Runs the cross-validation. Random folds are stratified by class, and each learns its own scaling.</summary>
    /// <param name="model">The model on all rows.</param>
    /// <param name="region">The region of a given radius, such as <c>radius => new L1Ball(radius)</c>; or, with the values of λ as
    /// <see cref="CrossValidationOptions.Radii"/>, the penalty of a given λ.</param>
    /// <param name="options">Folds, seed, radii and more.</param>
    /// <param name="cancellationToken">Abandons the cross-validation.</param>
    /// <exception cref="ArgumentException">There are too few rows, or the radii or the folds are not valid.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static CrossValidation Run(
        LinearModel model,
        Func<double, IRegion> region,
        CrossValidationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(region);
        options ??= new();
        using var threads = Workers.Allow(options.Solve.MaxThreads);
        var grid = options.Radii is null ? new RadiusGrid(model, Region.Of(region(1))) : null;
        double[] given = grid is null ? [.. SparsestFirst(options.Radii!, region)] : [];
        var blocks = Folds.Of(model, options);
        List<IDisposable> owned = [];
        try
        {
            var (folds, whole) = Prepare(model, blocks, options, owned);
            var scout =
                whole is LinearModel rows && RadiusScout.Suits(rows)
                    ? new RadiusScout(rows, region, options.Solve, cancellationToken)
                    : null;
            double[] radii = grid?.Radii([model, .. folds.Select(fold => fold.Training)], scout) ?? given;
            using var paths = new FoldPaths(folds, whole, region, options, cancellationToken);
            return new(TryRadii(paths, radii, grid, options.Progress))
            {
                Split = options.KeepsFoldModels ? (blocks.BlockOf, Array.ConvertAll(folds, fold => fold.NullModel())) : null,
            };
        }
        finally
        {
            owned.ForEach(resource => resource.Dispose());
        }
    }

    private static (Fold[] Folds, IObjective Whole) Prepare(
        LinearModel model,
        Folds blocks,
        CrossValidationOptions options,
        List<IDisposable> owned
    )
    {
        int solves = (blocks.Blocks + 1) * (options.Radii?.Length ?? UsualRadii);
        if (!options.Solve.TakesMoments(model, solves, blocks.Blocks + 1))
        {
            // Ranks differ in their rows, and must all build the same models.
            if (model is { Rows.Sums.Ranks: 1, Features.Matrix: SparseMatrix { Rows: >= FewestRowsToGroup } sparse })
            {
                var (grouped, order) = RowOrder.Group(sparse);
                (model, blocks) = (model.Reordered(order, grouped), blocks with { BlockOf = Vectors.Gather(blocks.BlockOf, order) });
            }

            // Each fold would copy its active columns out of a row-major matrix. Where those can be many, one copy serves all.
            var matrix = model.Features.Matrix;
            bool sharesCopy = model.Rows.Sums.Ranks == 1 && matrix.Columns < (long)blocks.Blocks * matrix.Rows;
            matrix = sharesCopy ? matrix.ByColumns() : matrix;
            var whole = matrix == model.Features.Matrix ? model : model.Reweighted([.. model.Rows.Weights], matrix);
            return (OnRows(model, matrix, blocks), whole);
        }

        RowMoments[] moments = [.. Enumerable.Range(0, blocks.Blocks).Select(block => RowMoments.Of(model, blocks.RowsOf(block)))];
        owned.AddRange(moments);
        using var all = RowMoments.Sum(model, moments);
        return (
            [.. blocks.HeldOut.Select(block => new Fold(model, model.Features.Matrix, blocks, block, moments))],
            (IObjective?)GramModel.From(model, all) ?? model
        );
    }

    /// <summary>A pass over a sparse matrix for its moments is not shared among threads, so a tall one's folds are.</summary>
    private static Fold[] OnRows(LinearModel model, Matrix matrix, Folds blocks)
    {
        int[] heldOut = [.. blocks.HeldOut];
        var folds = new Fold[heldOut.Length];
        bool isParallel = matrix is SparseMatrix { Rows: >= FewestRowsToGroup } && model.Rows.Sums.IsLocal;
        Workers.For(
            folds.Length,
            i =>
            {
                using var threads = Workers.Allow(isParallel ? 1 : null);
                folds[i] = new(model, matrix, blocks, heldOut[i], null);
            },
            share: isParallel
        );
        return folds;
    }

    private static List<ValidatedFit> TryRadii(FoldPaths paths, double[] radii, RadiusGrid? grid, IProgress<ValidatedFit>? progress)
    {
        List<ValidatedFit> fits = [];
        while (fits.Count < radii.Length)
        {
            int batch = grid is null ? paths.BatchSize : Math.Min(paths.BatchSize, RadiusGrid.StillToTry(fits));
            var outcomes = paths.SolveRadii([.. radii.Skip(fits.Count).Take(batch)]);
            if (outcomes.Length == 0)
                return fits;

            foreach (var (fit, areInterior, wasStopped) in outcomes)
            {
                if (wasStopped && fits.Count > 0)
                    return fits;
                fits.Add(fit);
                progress?.Report(fit);
                if (wasStopped || grid?.IsExhausted(fits, areInterior) == true)
                    return fits;
            }
        }

        return fits;
    }

    private static IEnumerable<double> SparsestFirst(double[] radii, Func<double, IRegion> region)
    {
        Require.AtLeast(radii.Length, 1, "Radii.Length");
        return Require
            .Each(radii, radius => radius >= 0, "at least 0", nameof(CrossValidationOptions.Radii))
            .OrderBy(radius => -(region(radius) as Region)?.Penalty?.Lambda ?? radius);
    }
}
