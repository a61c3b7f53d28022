namespace RkFw;

/// <summary>
/// A loss on the scores Ax: <see cref="LeastSquares"/>, <see cref="Huber"/>, <see cref="Logistic"/>, <see cref="Multinomial"/> or
/// <see cref="Poisson"/>.
/// </summary>
/// <remarks>
/// The matrix is not scanned up front. A NaN or an infinity in it is reported, with its row and column, by the first pass that meets it.
/// </remarks>
public abstract class LinearModel : IObjective, IDistributed
{
    /// <summary>Lent to one evaluation at a time, so that repeated ones allocate nothing.</summary>
    private RowFit? _spareFit;

    private protected LinearModel(Matrix matrix, ReadOnlySpan<double> targets, string name, ModelOptions? options, LossMaker makeLoss)
        : this(matrix, options ?? new(), Require.Finite(targets, name), name, makeLoss) { }

    private LinearModel(
        Matrix matrix,
        ModelOptions options,
        double[] targets,
        string name,
        LossMaker makeLoss,
        double[]? weights = null,
        FreeTerms? like = null
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Require.Length(targets, matrix.Rows, "the matrix's rows", name);
        options.Check(matrix);
        options.CheckThatRanksAgree(matrix);
        Options = options with { RowWeights = null, Offsets = null, FreeColumns = options.FreeColumns?.ToArray() };
        Rows = new(weights ?? options.RowWeights?.ToArray() ?? Vectors.Filled(matrix.Rows, 1), options.Sums);
        Loss = makeLoss(targets, Rows, options);
        if (Loss.IsMean)
            Rows.Normalise();
        Offsets = options.Offsets?.ToArray();
        Rows.Quiet(Offsets);
        if (Offsets is not null && Loss.Outputs > 1)
            throw new ArgumentException("Offsets need a loss with one score a row.", nameof(options));

        Features = new(matrix, Rows, Options, Loss.Outputs);
        Terms = new(Features, Rows, Options, like);
        Span<double> sizes = [matrix.Entries, (double)matrix.Rows * matrix.Columns];
        Rows.Sums.Sum(sizes);
        Entries = (long)sizes[0] / Rows.Sums.Ranks;
        Density = sizes[0] / sizes[1];
        if (options.Intercept)
            InterceptRange = Loss.InterceptRange(Rows);
        if (Options.FreeColumns is { Length: > 0 } && Loss.IsMean)
            RefuseSeparation();
    }

    /// <summary>Makes a loss from its own copy of the targets. Those of rows of weight 0 must not count.</summary>
    private protected delegate Loss LossMaker(double[] targets, RowSet rows, ModelOptions options);

    /// <summary>The length of x: one entry for each column that is not free, and for <see cref="Multinomial"/> that for each class.</summary>
    public int Dimension => checked(Features.Count * Features.Outputs);

    /// <summary>
    /// The columns that were treated as constant when standardising, because they vary by only a few units in their last place.
    /// </summary>
    public IReadOnlyList<int> UnresolvedColumns => Features.Unresolved;

    RowSums IDistributed.Processes => Rows.Sums;

    internal ModelOptions Options { get; }

    internal RowSet Rows { get; }

    internal Features Features { get; }

    internal FreeTerms Terms { get; }

    internal Loss Loss { get; }

    internal double[]? Offsets { get; }

    internal double Ridge => Options.Ridge;

    /// <summary>How many scores this process has.</summary>
    internal int Scores => checked(Features.Matrix.Rows * Features.Outputs);

    /// <summary>How many numbers of the matrix a process holds, on average.</summary>
    internal long Entries { get; }

    /// <summary>Whether a last-level cache of 24 MB holds them.</summary>
    internal bool FitsCache => Entries <= 3 << 20;

    /// <summary>The share of the matrix's entries that are stored.</summary>
    internal double Density { get; }

    /// <summary>Where the best intercept lies when all scores are 0.</summary>
    internal (double Low, double High) InterceptRange { get; }

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        var fit = FitAt(x);
        Differentiate(fit, x, gradient);
        double value = fit.Value + Penalty(x);
        Volatile.Write(ref _spareFit, fit);
        return value;
    }

    /// <summary>The model that a point stands for: standardisation undone, and the best intercept and free weights found.</summary>
    /// <param name="x">A point, usually <see cref="Solution.X"/>.</param>
    /// <exception cref="ArgumentException"><paramref name="x"/> has the wrong length.</exception>
    /// <exception cref="InvalidOperationException">The model is a <see cref="Multinomial"/>, which has one such for each class.</exception>
    public Coefficients GetCoefficients(ReadOnlySpan<double> x) =>
        Features.Outputs == 1
            ? CoefficientsOfEachOutput(x)[0]
            : throw new InvalidOperationException($"Each class has its own coefficients: call {nameof(Multinomial.GetClassCoefficients)}.");

    internal Coefficients[] CoefficientsOfEachOutput(ReadOnlySpan<double> x)
    {
        Require.Length(x, Dimension, "the objective");
        double[] theta = FitAt(x).Theta;
        var all = new Coefficients[Features.Outputs];
        for (int k = 0; k < all.Length; k++)
        {
            double[] weights = new double[Features.Matrix.Columns];
            Features.Unscale(x.Slice(k * Features.Count, Features.Count), weights);
            double intercept = Terms.Report(theta, k, weights) + Loss.Shift - Features.Offset(weights);
            all[k] = new(weights, intercept);
        }

        return all;
    }

    internal double Penalty(ReadOnlySpan<double> x) => Ridge == 0 ? 0 : 0.5 * Ridge * Vectors.Dot(x, x);

    internal void Differentiate(RowFit fit, ReadOnlySpan<double> x, Span<double> gradient)
    {
        Features.MultiplyTransposed(fit.Slopes, gradient);
        if (Ridge > 0)
            Vectors.AddScaled(gradient, Ridge, x);
    }

    /// <summary>The same model with other row weights, which it keeps and from which it learns its own scaling, on a matrix with the same entries.</summary>
    internal LinearModel Reweighted(double[] weights, Matrix matrix) => new Reweighting(this, matrix, weights);

    private RowFit FitAt(ReadOnlySpan<double> x)
    {
        using var scores = new Scratch(Scores);
        Features.Multiply(x, scores.Span);
        var fit = Interlocked.Exchange(ref _spareFit, null) ?? RowFit.For(this);
        fit.Forget();
        fit.Fit(scores.Span);
        return fit;
    }

    private void RefuseSeparation()
    {
        if (FitAt(new double[Dimension]) is NewtonFit fit && fit.HasRunOff(Loss.TypicalCurvature))
        {
            throw new ArgumentException(
                "The free columns separate the classes (for counts: the zeros from the rest), so their best weights are infinite. "
                    + "Let the radius bound the column that does."
            );
        }
    }

    private sealed class Reweighting(LinearModel model, Matrix matrix, double[] weights)
        : LinearModel(
            matrix,
            model.Options with
            {
                Offsets = model.Offsets,
            },
            model.Loss.Targets,
            "targets",
            (_, _, _) => model.Loss,
            weights,
            model.Terms
        );
}
