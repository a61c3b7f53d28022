namespace RkFw;

/// <summary>
/// One path a fold, and last that of all rows. They take turns to cover the same batch of radii, on a thread each where that is
/// safe and faster.
/// </summary>
internal sealed class FoldPaths : IDisposable
{
    /// <summary>Long enough that a path's workspace is in the cache for most of its turn, and short enough for progress to show.</summary>
    private const int LongBatch = 8;

    /// <summary>A solve on the data keeps about this many numbers for each score.</summary>
    private const int NumbersAScore = 5;

    /// <summary>64 MB, in numbers.</summary>
    private const long SmallMemory = 1 << 23;

    /// <summary>256 MB, in numbers. Paths that each outweigh this and the matrix run one at a time, and share each pass among the threads.</summary>
    private const long LargeMemory = 1 << 25;

    private readonly Fold[] _folds;
    private readonly WarmPath[] _paths;
    private readonly double[] _lastLosses;
    private readonly Func<double, IRegion> _regionOf;
    private readonly bool _mayRunInParallel,
        _releasesBetweenTurns,
        _stopsInside,
        _keepsModels;

    /// <summary>Once some radius has been covered, this ends the turns at once. Ranks must stop together, so a cluster has none.</summary>
    private readonly CancellationToken _interrupt;
    private bool _hasBegun;

    public FoldPaths(
        Fold[] folds,
        IObjective whole,
        Func<double, IRegion> regionOf,
        CrossValidationOptions options,
        CancellationToken cancellation
    )
    {
        _folds = folds;
        _regionOf = regionOf;
        _interrupt = folds[0].Training.Rows.Sums.IsLocal ? options.Solve.Interrupt : default;
        _paths =
        [
            .. folds.Select(fold => fold.Objective).Append(whole).Select(objective => new WarmPath(objective, options.Solve, cancellation)),
        ];
        _lastLosses = new double[folds.Length];
        _stopsInside = options.Radii is null;
        _keepsModels = options.KeepsFoldModels;
        _releasesBetweenTurns = whole is LinearModel model && AreTooLargeToKeep(model, _paths.Length);

        // A user's callback is only ever called from one thread, and ranks must send their messages in one order.
        // With more threads than paths, sharing each pass is faster.
        _mayRunInParallel =
            (options.Solve.Callback is null || options.CallbackIsThreadSafe)
            && folds[0].Training.Rows.Sums.IsLocal
            && Workers.Allowed <= _paths.Length
            && !(whole is LinearModel large && NumbersAScore * (double)large.Scores > Math.Max(large.Entries, LargeMemory));
    }

    /// <summary>How many radii are best covered at once.</summary>
    public int BatchSize => _mayRunInParallel || _releasesBetweenTurns ? LongBatch : 1;

    /// <summary>What the paths found at each of some rising radii, up to the first at which the callback stopped one. Nothing if interrupted.</summary>
    public Outcome[] SolveRadii(double[] radii)
    {
        IRegion[][] regions = Array.ConvertAll(_paths, _ => Array.ConvertAll(radii, radius => _regionOf(radius)));
        var points = new List<PathPoint>[_paths.Length];
        bool isParallel = _mayRunInParallel && regions[0][0] is Region { Axes: not null };
        Workers.For(
            _paths.Length,
            i => points[i] = _hasBegun && _interrupt.IsCancellationRequested ? [] : TakeTurn(i, radii, regions[i], isParallel),
            share: isParallel
        );
        _hasBegun = true;
        int covered = points.Min(path => path.Count);
        return [.. Enumerable.Range(0, covered).Select(r => Join(radii[r], Array.ConvertAll(points, path => path[r])))];
    }

    public void Dispose() => Array.ForEach(_paths, path => path.Dispose());

    /// <summary>Whether the paths' workspaces together would outweigh the matrix. All ranks of a cluster find the same.</summary>
    private static bool AreTooLargeToKeep(LinearModel model, int paths)
    {
        double scores = (double)model.Rows.Count * model.Features.Outputs / model.Rows.Sums.Ranks;
        return NumbersAScore * scores * paths > Math.Max(model.Entries, SmallMemory);
    }

    /// <summary>Each fold counts by the weight of its held-out rows, so that the loss is the mean over the rows.</summary>
    private Outcome Join(double radius, PathPoint[] points)
    {
        double total = _folds.Sum(fold => fold.HeldOutWeight);
        var folds = _folds.Zip(points, (fold, point) => (Share: fold.HeldOutWeight / total, point.Loss, point.HasConverged)).ToList();
        double mean = folds.Sum(fold => fold.Share * fold.Loss),
            variance = folds.Sum(fold => fold.Share * (fold.Loss - mean) * (fold.Loss - mean)) / Math.Max(1, folds.Count - 1);
        var fit = new ValidatedFit(radius, mean, Math.Sqrt(variance), points[^1].Answer!)
        {
            FoldsConverged = folds.TrueForAll(fold => fold.HasConverged),
            FoldModels = [.. points.Select(point => point.Model).OfType<FoldModel>()],
        };
        return new(fit, points.All(point => point.IsInterior), points.Any(point => point.WasStopped));
    }

    private List<PathPoint> TakeTurn(int i, double[] radii, IRegion[] regions, bool isParallel)
    {
        using var threads = Workers.Allow(isParallel ? 1 : null);
        List<PathPoint> points = [];
        foreach (var (radius, region) in radii.Zip(regions))
        {
            var solver = _paths[i].Next(radius, i < _folds.Length ? _folds[i].Scaled(region) : region);
            bool isInterior = _stopsInside && _paths[i].IsInterior,
                hasConverged = solver.Status is Status.Converged or Status.Stationary;
            if (i == _folds.Length)
            {
                points.Add(new(double.NaN, solver.ToSolution(), isInterior, solver.WasStopped, hasConverged));
            }
            else
            {
                // An answer inside the last region is the last answer again. It keeps its score, so that rounding breaks no tie.
                if (!isInterior)
                    _lastLosses[i] = _folds[i].Score(solver);
                var model = _keepsModels ? _folds[i].Keep(solver) : null;
                points.Add(new(_lastLosses[i], null, isInterior, solver.WasStopped, hasConverged, model));
            }

            if (solver.WasStopped)
                break;
        }

        if (_releasesBetweenTurns)
            _paths[i].ReleaseWorkspace();
        return points;
    }

    /// <summary>All the paths at one radius.</summary>
    public readonly record struct Outcome(ValidatedFit Fit, bool AreInterior, bool WasStopped);

    /// <summary>One path at one radius: a fold's held-out loss, or the answer on all rows.</summary>
    private readonly record struct PathPoint(
        double Loss,
        Solution? Answer,
        bool IsInterior,
        bool WasStopped,
        bool HasConverged,
        FoldModel? Model = null
    );
}
