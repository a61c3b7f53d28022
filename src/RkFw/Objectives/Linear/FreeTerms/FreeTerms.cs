namespace RkFw;

/// <summary>
/// The matrix Z of what a model minimises out at each evaluation: its intercept and its free columns, made orthonormal under the
/// row weights. With several outputs the last has none, since only differences between outputs count.
/// </summary>
internal sealed class FreeTerms
{
    /// <summary>A column that keeps less than this share of its norm beside those before it is collinear with them.</summary>
    private const double Independence = 1e-9;

    private readonly RowSet _rows;
    private readonly int[] _columns;
    private readonly int _outputs;
    private readonly List<double[]> _basis = [];

    /// <summary>Each vector of the basis as a combination of the free columns, and last of the intercept.</summary>
    private readonly List<double[]> _recipes = [];

    /// <param name="features">The model's columns.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="options">Which terms it has.</param>
    /// <param name="like">The same terms under other weights, whose column of ones can be shared.</param>
    public FreeTerms(Features features, RowSet rows, ModelOptions options, FreeTerms? like)
    {
        _rows = rows;
        _columns = [.. options.FreeColumns ?? []];
        _outputs = features.Outputs;
        if (options.Intercept)
        {
            _basis.Add(like?._basis[0] ?? Vectors.Filled(Rows, 1));
            _recipes.Add([.. new double[_columns.Length], 1]);
        }

        for (int f = 0; f < _columns.Length; f++)
            Include(f, features, options.Intercept);
        IsIntercept = options.Intercept && _columns.Length == 0 && _outputs == 1;
        AreClassIntercepts = options.Intercept && _columns.Length == 0 && _outputs > 1;
    }

    public int Count => _basis.Count * Math.Max(1, _outputs - 1);

    /// <summary>The free columns of the matrix.</summary>
    public int[] Columns => _columns;

    /// <inheritdoc cref="_recipes"/>
    public double[][] Recipes => [.. _recipes];

    /// <summary>How many terms each output has, but for the last of several.</summary>
    public int PerOutput => _basis.Count;

    /// <summary>Whether there is one intercept and nothing else.</summary>
    public bool IsIntercept { get; }

    /// <summary>Whether there is an intercept for each class but the last, and nothing else.</summary>
    public bool AreClassIntercepts { get; }

    private int Rows => _rows.Weights.Length;

    /// <summary>The one output in which a term is not 0, and its entries there.</summary>
    public (int Output, double[] Entries) this[int term] => (term / _basis.Count, _basis[term % _basis.Count]);

    /// <summary>scores ← scores + Zθ.</summary>
    public void AddTo(Span<double> scores, ReadOnlySpan<double> theta)
    {
        for (int t = 0; t < Count; t++)
        {
            var (output, entries) = this[t];
            if (theta[t] != 0)
                Vectors.AddScaled(scores.Slice(output * Rows, Rows), theta[t], entries);
        }
    }

    /// <summary>result ← Zᵀr, summed over all processes.</summary>
    public void Dots(ReadOnlySpan<double> r, Span<double> result)
    {
        for (int t = 0; t < Count; t++)
        {
            var (output, entries) = this[t];
            result[t] = Vectors.Dot(entries, r[(output * Rows)..]);
        }

        _rows.Sums.Sum(result);
    }

    private void Include(int free, Features features, bool intercept)
    {
        double[] column = features.Matrix.CopyColumn(_columns[free]),
            recipe = new double[_columns.Length + 1];
        recipe[free] = 1;
        if (intercept)
        {
            // Taking the offset first keeps it out of the norm by which collinearity is judged.
            recipe[^1] = -features.Moments!.Means[_columns[free]];
            Vectors.AddScaled(column, recipe[^1], _basis[0]);
        }

        _rows.ClearExcludedRows(column);
        double before = Math.Sqrt(MeanProduct(column, column));
        if (!double.IsFinite(before))
        {
            throw new ArgumentException(
                features.Matrix.DescribeNonFinite() ?? $"Column {_columns[free]} of the matrix is too large to square."
            );
        }

        // Twice, as one round leaves a nearly collinear column far from orthogonal.
        for (int step = 0; step < 2 * _basis.Count; step++)
        {
            double overlap = MeanProduct(column, _basis[step % _basis.Count]);
            Vectors.AddScaled(column, -overlap, _basis[step % _basis.Count]);
            Vectors.AddScaled(recipe, -overlap, _recipes[step % _basis.Count]);
        }

        double after = Math.Sqrt(MeanProduct(column, column));
        if (!(after > Independence * before))
        {
            throw new ArgumentException(
                $"Free column {_columns[free]} is collinear with {(intercept ? "the intercept and " : "")}the free columns before it, "
                    + "so its weight is not determined. Leave it out of the free columns."
            )
            {
                Data = { [nameof(ModelOptions.FreeColumns)] = _columns[free] },
            };
        }

        _basis.Add(Array.ConvertAll(column, entry => entry / after));
        _recipes.Add(Array.ConvertAll(recipe, entry => entry / after));
        _rows.ClearExcludedRows(_basis[^1]);
    }

    private double MeanProduct(double[] a, double[] b)
    {
        using var weighted = new Scratch(Rows);
        Vectors.Multiply(a, _rows.Weights, weighted.Span);
        return _rows.Sums.Sum(Vectors.Dot(weighted.Span, b)) / _rows.Total;
    }
}
