namespace RkFw;

/// <summary>Chooses a radius by k-fold cross-validation over warm-started paths.</summary>
public sealed class CrossValidation
{
    private const int MostRadii = 150,
        RisesToStop = 4;
    private const double Growth = 1.25;

    private CrossValidation(List<ValidatedFit> fits) => Fits = fits;

    /// <summary>Every radius tried, from the smallest up.</summary>
    public IReadOnlyList<ValidatedFit> Fits { get; }

    /// <summary>The one with the least held-out loss.</summary>
    public ValidatedFit Best => Fits.MinBy(fit => fit.Loss)!;

    /// <summary>Runs the search. Folds are stratified for <see cref="Logistic"/>, and each learns its own centring and scaling.</summary>
    /// <param name="model">The model on all rows.</param>
    /// <param name="region">The region of a given radius, such as <c>radius => new L1Ball(radius)</c>.</param>
    /// <param name="options">Folds, seed, radii and more.</param>
    /// <param name="cancellationToken">Abandons the search.</param>
    /// <exception cref="ArgumentException">There are too few rows, or the radii are not valid.</exception>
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
        var folds = Fold.Split(model, options.Folds, options.Seed);
        WarmPath[] paths =
        [
            .. folds.Select(fold => fold.Training).Append(model).Select(objective => new WarmPath(objective, region, options.Solve)),
        ];

        List<ValidatedFit> fits = [];
        foreach (double radius in options.Radii is { } given ? Sorted(given) : Grid(model, Region.Of(region(1))))
        {
            Solution[] solutions = [.. paths.Select(path => path.Next(radius, cancellationToken))];
            bool stopped = solutions.Any(solution => solution.Status == Status.Stopped);
            if (stopped && fits.Count > 0)
                break;

            double[] losses = [.. folds.Select((fold, i) => fold.Score(solutions[i].X))];
            double mean = losses.Average(),
                variance = losses.Sum(loss => (loss - mean) * (loss - mean)) / (losses.Length - 1);
            fits.Add(new(radius, mean, Math.Sqrt(variance / losses.Length), solutions[^1]));
            options.Progress?.Report(fits[^1]);
            if (stopped || (options.Radii is null && (paths.All(path => path.IsInterior) || HasClearlyRisen(fits))))
                break;
        }

        return new(fits);
    }

    private static bool HasClearlyRisen(List<ValidatedFit> fits)
    {
        var best = fits.MinBy(fit => fit.Loss)!;
        return fits.TakeLast(RisesToStop).All(fit => fit.Loss > best.Loss + best.StandardError);
    }

    private static IEnumerable<double> Sorted(double[] radii)
    {
        Require.AtLeast(radii.Length, 1, "Radii.Length");
        return Require.Each(radii, radius => radius >= 0, "at least 0", nameof(CrossValidationOptions.Radii)).Order();
    }

    /// <summary>Radii that grow from a twentieth of the short step along the first atom.</summary>
    private static IEnumerable<double> Grid(LinearModel model, Region unit)
    {
        using var probe = new Run(model, unit, new Corrective(), new(), default);
        var origin = probe.X;
        origin.Compose([], []);
        origin.Refresh();
        probe.Measure();

        double[] image = new double[model.Rows];
        model.Features.AddImage(probe.Vertex, 1, image);
        double curvature = model.Loss.Smoothness * image.Select((score, i) => model.RowWeights[i] * score * score).Sum();
        double step = Math.Abs(probe.Vertex.Dot(origin.Gradient)) / curvature,
            first = double.IsNormal(step) ? step / 20 : 1e-3;
        return Enumerable.Range(0, MostRadii).Select(i => first * Math.Pow(Growth, i));
    }
}
