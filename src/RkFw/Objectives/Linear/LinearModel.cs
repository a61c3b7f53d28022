namespace RkFw;

/// <summary>
/// A loss on the scores Ax: <see cref="LeastSquares"/>, <see cref="Huber"/>, <see cref="Logistic"/>, <see cref="Multinomial"/>,
/// <see cref="Poisson"/> or a <see cref="GeneralizedLinearModel"/>.
/// </summary>
/// <remarks>
/// The matrix is not scanned up front. A NaN or an infinity in it is reported, with its row and column, by the first pass that meets it.
/// </remarks>
public abstract class LinearModel : IObjective, IDistributed, INonNegative
{
    /// <summary>With more, the spare fit hands its arrays to the pool between evaluations, as a solve could use their megabytes.</summary>
    private const int MostSpareScores = 1 << 17;

    private static readonly ModelOptions Plain = new();

    /// <summary>Lent to one evaluation at a time, so that repeated ones allocate nothing.</summary>
    private RowFit? _spareFit;

    /// <summary>NaN until it is first asked for. Ranks must send the same messages, so they work it out each time.</summary>
    private double _nullLoss = double.NaN;

    internal LinearModel(Matrix matrix, ReadOnlySpan<double> targets, string name, ModelOptions? options, LossMaker makeLoss)
        : this(matrix, options ?? Plain, Require.Finite(targets, name), name, makeLoss) { }

    private LinearModel(
        Matrix matrix,
        ModelOptions options,
        double[] targets,
        string name,
        LossMaker makeLoss,
        double[]? weights = null,
        LinearModel? like = null
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Require.Length(targets, matrix.Rows, "the matrix's rows", name);
        options.Check(matrix);
        options.CheckThatRanksAgree(matrix);
        bool holdsArrays = options is not { RowWeights: null, Offsets: null, FreeColumns: null };
        Options = !holdsArrays ? options : options with { RowWeights = null, Offsets = null, FreeColumns = options.FreeColumns?.ToArray() };
        Rows = new(weights ?? options.RowWeights?.ToArray() ?? Vectors.Filled(matrix.Rows, 1), options.Sums);
        Loss = makeLoss(targets, Rows, options);
        if (Loss.IsMean)
            Rows.Normalise();
        Offsets = options.Offsets?.ToArray();
        Rows.ClearExcludedRows(Offsets);
        if (Offsets is not null && Loss.Outputs > 1)
            throw new ArgumentException("Offsets need a loss with one score a row.", nameof(options));

        Features = new(matrix, Rows, Options, Loss.Outputs);
        Terms = new(Features, Rows, Options, like?.Terms);
        GramPattern =
            like?.Features.Matrix == matrix ? like.GramPattern
            : matrix is SparseMatrix ? NewGramPattern()
            : null;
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
    internal delegate Loss LossMaker(double[] targets, RowSet rows, ModelOptions options);

    /// <summary>The length of x: one entry for each column that is not free, and for <see cref="Multinomial"/> that for each class.</summary>
    public int Dimension => checked(Features.Count * Features.Outputs);

    /// <summary>
    /// The columns that were treated as constant when standardising, because they vary by only a few units in their last place.
    /// </summary>
    public IReadOnlyList<int> UnresolvedColumns => Features.Unresolved;

    RowSums IDistributed.Processes => Rows.Sums;

    bool INonNegative.IsNonNegative => Loss.IsNonNegative;

    double? INonNegative.NullLoss =>
        Rows.Sums.Ranks == 1 && !double.IsNaN(_nullLoss) ? _nullLoss : _nullLoss = FitAt(new double[Dimension]).Value;

    internal ModelOptions Options { get; }

    internal RowSet Rows { get; }

    internal Features Features { get; }

    internal FreeTerms Terms { get; }

    internal Loss Loss { get; }

    internal double[]? Offsets { get; }

    /// <summary>For a sparse matrix. It is found when a solve first has many atoms.</summary>
    internal Lazy<GramPattern?>? GramPattern { get; }

    /// <summary>The stored entries of the Hessian in x, if that is sparse. Minimising out a free term would fill it.</summary>
    internal int? SparseHessianEntries =>
        Features is { UsesEveryColumn: true, HasIntercept: false } && Rows.Sums.Ranks == 1
            ? GramPattern?.Value?.Blocks!.Hessian.Rows.Length
            : null;

    internal DataUnits Units => field ??= Features.Units(Terms, Loss.Shift);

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
    /// <exception cref="ArithmeticException">The best intercept and free weights at x could not be found.</exception>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        using var scores = new Scratch(Scores);
        var fit = FitAt(x, scores.Span);
        AddFreeTerms(scores.Span, fit.Theta);
        double value = fit.Value + Rows.Sums.Sum(Loss.Unclamp(scores.Span, Rows.Weights, fit.Slopes, fit.Curvatures)) + Penalty(x);
        Differentiate(fit.Slopes, x, gradient);
        if (Scores > MostSpareScores)
            fit.Dispose();
        Volatile.Write(ref _spareFit, fit);
        return value;
    }

    /// <summary>
    /// The model that a point stands for: standardisation undone, and the best intercept and free weights found. For a solve's own
    /// answer, <see cref="Solution.Coefficients"/> already holds them.
    /// </summary>
    /// <exception cref="ArithmeticException">The best intercept and free weights could not be found.</exception>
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
        return Units.Convert(x, FreeTermsAt(x));
    }

    internal double[] FreeTermsAt(ReadOnlySpan<double> x) => FitAt(x).Theta;

    internal double Penalty(ReadOnlySpan<double> x) => Ridge == 0 ? 0 : 0.5 * Ridge * Vectors.Dot(x, x);

    /// <summary>Turns Ax into the rows' whole scores, by adding the offsets and the free terms.</summary>
    internal void AddFreeTerms(Span<double> scores, ReadOnlySpan<double> theta)
    {
        Vectors.AddScaled(scores, 1, Offsets);
        Terms.AddTo(scores, theta);
    }

    internal void Differentiate(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x, Span<double> gradient)
    {
        Features.MultiplyTransposed(slopes, gradient);
        if (Ridge > 0)
            Vectors.AddScaled(gradient, Ridge, x);
    }

    /// <summary>The same model with other row weights, which it keeps and from which it learns its own scaling, on a matrix with the same entries.</summary>
    internal LinearModel Reweighted(double[] weights, Matrix matrix) => new Variant(this, matrix, weights, Loss, Offsets);

    /// <summary>The same model with its rows in another order, given its matrix in that order.</summary>
    internal LinearModel Reordered(int[] order, Matrix matrix) =>
        new Variant(
            this,
            matrix,
            Vectors.Gather(Rows.Weights, order),
            Loss.OfRows(order),
            Offsets is null ? null : Vectors.Gather(Offsets, order)
        );

    /// <summary>Half the sum of the squared scores, in the same x.</summary>
    internal LeastSquares SquaredScores() =>
        new(Features.Matrix, new double[Features.Matrix.Rows], Options with { RowWeights = Rows.Weights, Offsets = Offsets, Ridge = 0 });

    private Lazy<GramPattern?> NewGramPattern() =>
        new(() => RkFw.GramPattern.For(Features.Matrix, Features.HasIntercept, Features.Outputs));

    private (double Value, double[] Theta) FitAt(ReadOnlySpan<double> x)
    {
        using var scores = new Scratch(Scores);
        using var fit = FitAt(x, scores.Span);
        return (fit.Value, fit.Theta);
    }

    /// <summary>Writes Ax and fits the free terms. A value that is not finite is left for the caller to report with its cause.</summary>
    private RowFit FitAt(ReadOnlySpan<double> x, Span<double> scores)
    {
        Features.Multiply(x, scores);
        var fit = Interlocked.Exchange(ref _spareFit, null) ?? RowFit.For(this);
        fit.Forget();
        return fit.TryFit(scores) || !double.IsFinite(fit.Value)
            ? fit
            : throw new ArithmeticException(
                "The intercept and free weights could not be fitted, as the scores are too large for the loss to resolve."
            );
    }

    private void RefuseSeparation()
    {
        using var fit = new NewtonFit(this);
        if (!fit.TryFit(new double[Scores]) || fit.HasDiverged(Loss.TypicalCurvature))
        {
            throw new ArgumentException(
                "The free columns separate the classes (for counts: the zeros from the rest), so their best weights are infinite. "
                    + "Let the radius bound the column that does."
            );
        }
    }

    private sealed class Variant(LinearModel model, Matrix matrix, double[] weights, Loss loss, double[]? offsets)
        : LinearModel(matrix, model.Options with { Offsets = offsets }, loss.Targets, "targets", (_, _, _) => loss, weights, model);
}
