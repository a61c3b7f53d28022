namespace RkFw;

/// <summary>One path a fold, and last that of all rows. They move to each radius together, on a thread each where that is safe and faster.</summary>
internal sealed class FoldPaths : IDisposable
{
    private readonly Fold[] _folds;
    private readonly WarmPath[] _paths;
    private readonly Func<double, IRegion> _regionOf;
    private readonly bool _mayRunApart,
        _stopsInside;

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
        _paths =
        [
            .. folds.Select(fold => fold.Objective).Append(whole).Select(objective => new WarmPath(objective, options.Solve, cancellation)),
        ];
        _stopsInside = options.Radii is null;
        Losses = new double[folds.Length];

        // A user's callback is only ever called from one thread, and ranks must send their messages in one order.
        // With more threads than paths, sharing each pass is faster.
        _mayRunApart =
            (options.Solve.Callback is null || options.CallbackIsThreadSafe)
            && folds[0].Training.Rows.Sums.IsLocal
            && Workers.Allowed <= _paths.Length;
    }

    /// <summary>Each fold's held-out loss at the last radius.</summary>
    public double[] Losses { get; }

    public Solver Whole => _paths[^1].Solver;

    public bool WasStopped => _paths.Any(path => path.Solver.WasStopped);

    public bool AreInterior => _paths.All(path => path.IsInterior);

    public void MoveTo(double radius)
    {
        IRegion[] regions = Array.ConvertAll(_paths, _ => _regionOf(radius));
        bool areApart = _mayRunApart && regions[0] is Region { Axes: not null };
        Workers.For(_paths.Length, new Job(this, radius, regions, areApart), share: areApart);
    }

    public void Dispose() => Array.ForEach(_paths, path => path.Dispose());

    private void Move(int i, double radius, IRegion region)
    {
        // An answer inside the last region is the last answer again. It keeps its score, so that rounding breaks no tie.
        var solver = _paths[i].Next(radius, region);
        if (i < _folds.Length && !(_stopsInside && _paths[i].IsInterior))
            Losses[i] = _folds[i].Score(solver);
    }

    private readonly struct Job(FoldPaths paths, double radius, IRegion[] regions, bool areApart) : IJob
    {
        public void Run(int chunk)
        {
            using var threads = Workers.Allow(areApart ? 1 : null);
            paths.Move(chunk, radius, regions[chunk]);
        }
    }
}
