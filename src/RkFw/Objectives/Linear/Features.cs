using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The linear map from x to the scores: the matrix's bounded columns, scaled on the way, once for each output of the loss. x and
/// the scores hold one output after the other.
/// </summary>
/// <remarks>
/// Columns are not centred, as the intercept takes any shift back; so a sparse matrix stays sparse. Only a column whose offset
/// would drown its digits is replaced by a centred copy.
/// </remarks>
internal sealed class Features
{
    /// <summary>A mean this many deviations from 0 costs a Hessian six digits, which is all that it can spare.</summary>
    public const double LargeOffset = 1e3;

    /// <summary>A deviation this small beside the mean is a few units in the last place, and may be nothing but rounding.</summary>
    private const double Resolution = 1e-15;

    /// <summary>Shared by the models that scale nothing, and never written.</summary>
    private static readonly Dictionary<int, double[]> NoneCentred = [];

    private readonly RowSet _rows;
    private readonly int[]? _columns;
    private readonly double[]? _scales;
    private readonly Dictionary<int, double[]> _centred = NoneCentred;

    public Features(Matrix matrix, RowSet rows, ModelOptions options, int outputs)
    {
        Matrix = matrix;
        _rows = rows;
        Outputs = outputs;
        HasIntercept = options.Intercept;
        _columns = options.FreeColumns is { Length: > 0 } free ? [.. Enumerable.Range(0, matrix.Columns).Except(free)] : null;
        Count = _columns?.Length ?? matrix.Columns;
        if (!options.Intercept && !options.Standardize)
            return;

        Moments = new(matrix, rows);
        int bad = Vectors.IndexOfNonFinite(options.Standardize ? Moments.Deviations : Moments.Means);
        if (bad >= 0)
        {
            throw new ArgumentException(
                matrix.DescribeNonFinite() ?? $"Column {bad} of the matrix is too large to sum or square.",
                nameof(matrix)
            );
        }

        _centred = [];
        _scales = options.Standardize ? new double[Count] : null;
        for (int j = 0; j < Count; j++)
        {
            _scales?[j] = ScaleOf(ColumnOf(j), Moments);
            if (HasIntercept && Scale(j) != 0 && Math.Abs(Moments.Means[ColumnOf(j)]) > LargeOffset * Moments.Deviations[ColumnOf(j)])
                _centred[j] = Centred(ColumnOf(j), Moments);
        }
    }

    public Matrix Matrix { get; }

    public int Outputs { get; }

    /// <summary>How many columns are bounded.</summary>
    public int Count { get; }

    public bool HasIntercept { get; }

    /// <summary>Null if the model needs neither means nor deviations.</summary>
    public Moments? Moments { get; }

    /// <summary>The columns that were taken for constant though they are not quite.</summary>
    public List<int> Unresolved { get; } = [];

    public bool UsesEveryColumn => _columns is null;

    private int Rows => Matrix.Rows;

    private bool IsPlain => _columns is null && _scales is null && _centred.Count == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ColumnOf(int feature) => _columns?[feature] ?? feature;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Scale(int feature) => _scales?[feature] ?? 1;

    /// <summary>What an entry of x is multiplied by to give its coefficient.</summary>
    public double ScaleOfEntry(int entry) => Scale(entry % Count);

    /// <summary>The copy that stands in for a feature's column, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[]? CopyOf(int feature) => _centred.Count == 0 ? null : _centred.GetValueOrDefault(feature);

    /// <summary>What an intercept takes out of a column of the matrix: its mean, or 0 if there is no intercept.</summary>
    public double CentreOf(int column) => HasIntercept ? Moments!.Means[column] : 0;

    /// <summary>The weights of the matrix's columns, for one output's part of x.</summary>
    private void Unscale(ReadOnlySpan<double> x, Span<double> weights)
    {
        if (_columns is not null)
        {
            weights.Clear();
            for (int j = 0; j < Count; j++)
                weights[_columns[j]] = x[j] * Scale(j);
        }
        else if (_scales is not null)
        {
            Vectors.Multiply(x, _scales, weights);
        }
        else
        {
            x.CopyTo(weights);
        }
    }

    public DataUnits Units(FreeTerms terms, double shift) =>
        new(
            Matrix.Columns,
            Outputs,
            _columns,
            _scales,
            _centred.Count == 0 ? [] : [.. _centred.Keys.Select(ColumnOf).Select(column => (column, Moments!.Means[column]))],
            terms.Columns,
            terms.Recipes,
            shift
        );

    public void Multiply(ReadOnlySpan<double> x, Span<double> scores)
    {
        if (IsPlain)
            Matrix.MultiplyEach(x[..(Outputs * Count)], scores);
        else
            MultiplyScaled(x, scores);
        _rows.ClearExcludedRows(scores);
    }

    private void MultiplyScaled(ReadOnlySpan<double> x, Span<double> scores)
    {
        using var weights = new Scratch(Outputs * Matrix.Columns);
        for (int k = 0; k < Outputs; k++)
        {
            var own = weights.Span.Slice(k * Matrix.Columns, Matrix.Columns);
            Unscale(x.Slice(k * Count, Count), own);
            foreach (int j in _centred.Keys)
                own[ColumnOf(j)] = 0;
        }

        Matrix.MultiplyEach(weights.Span, scores);
        foreach (var (j, copy) in _centred)
        {
            for (int k = 0; k < Outputs; k++)
                Vectors.AddScaled(scores.Slice(k * Rows, Rows), x[k * Count + j] * Scale(j), copy);
        }
    }

    /// <summary>The transposed map, summed over all processes. If some entries are wanted, the others may hold anything finite.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result, ReadOnlySpan<int> wanted = default)
    {
        if (_columns is not null)
        {
            using var products = new Scratch(Outputs * Matrix.Columns);
            Matrix.MultiplyEachTransposed(r[..(Outputs * Rows)], products.Span);
            for (int k = 0; k < Outputs; k++)
            {
                for (int j = 0; j < Count; j++)
                    result[k * Count + j] = products.Span[k * Matrix.Columns + _columns[j]];
            }
        }
        else if (wanted.IsEmpty || Outputs > 1)
        {
            Matrix.MultiplyEachTransposed(r[..(Outputs * Rows)], result);
        }
        else
        {
            result[..Count].Clear();
            Matrix.MultiplyTransposed(r[..Rows], wanted, result[..Count]);
        }

        for (int k = 0; k < Outputs; k++)
            AdjustProduct(r.Slice(k * Rows, Rows), result.Slice(k * Count, Count));
        _rows.Sums.Sum(result);
    }

    /// <summary>Turns the products of r with the bounded columns into those with the features.</summary>
    public void AdjustProduct(ReadOnlySpan<double> r, Span<double> product)
    {
        foreach (var (j, copy) in _centred)
            product[j] = Vectors.Dot(copy, r);
        Rescale(product);
    }

    /// <summary>Multiplies one number for each feature by its scale.</summary>
    public void Rescale(Span<double> values)
    {
        if (_scales is not null)
            Vectors.Multiply(values, _scales, values);
    }

    /// <summary>scores ← scores + weight × the scores of the atom.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddImage(Atom atom, double weight, Span<double> scores)
    {
        if (atom.IsDense)
        {
            using var image = new Scratch(scores.Length);
            Multiply(atom.Values, image.Span);
            Vectors.AddScaled(scores, weight, image.Span);
            return;
        }

        for (int e = 0; e < atom.Indices.Length; e++)
        {
            var (k, j) = Math.DivRem(atom.Indices[e], Count);
            double factor = weight * atom.Values[e] * Scale(j);
            if (CopyOf(j) is { } copy)
                Vectors.AddScaled(scores.Slice(k * Rows, Rows), factor, copy);
            else
                Matrix.AddColumn(ColumnOf(j), factor, scores.Slice(k * Rows, Rows));
        }

        _rows.ClearExcludedRows(scores);
    }

    /// <summary>The norm of each feature, with rows weighted, and centred if there is an intercept.</summary>
    public double[] Norms()
    {
        double[] norms = new double[Outputs * Count];
        if (Moments is null)
            SquaredNorms(_rows.Weights, norms);
        else
            SquaredNorms(Moments, norms);
        var first = norms.AsSpan(0, Count);
        TensorPrimitives.Sqrt(first, first);
        for (int k = 1; k < Outputs; k++)
            first.CopyTo(norms.AsSpan(k * Count));
        return norms;
    }

    /// <summary>The Hessian's diagonal, but for what free columns take from it.</summary>
    public void Curvatures(RowCurvature rows, Span<double> diagonal)
    {
        double[] weights = new double[Rows];
        for (int k = 0; k < Outputs; k++)
        {
            rows.Between(k, k, weights);
            SquaredNorms(weights, diagonal[(k * Count)..]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SquaredNorms(Moments moments, Span<double> result)
    {
        for (int j = 0; j < Count; j++)
        {
            double deviation = Scale(j) * moments.Deviations[ColumnOf(j)],
                mean = HasIntercept ? 0 : Scale(j) * moments.Means[ColumnOf(j)];
            result[j] = _rows.Total * (deviation * deviation + mean * mean);
        }
    }

    private void SquaredNorms(double[] weights, Span<double> result)
    {
        double[] sums = new double[Matrix.Columns],
            squares = new double[Matrix.Columns];
        double[] centres = new double[Matrix.Columns];
        foreach (int j in _centred.Keys)
            centres[ColumnOf(j)] = Moments!.Means[ColumnOf(j)];
        Matrix.AddDeviations(centres, weights, sums, squares);
        _rows.Sums.Sum(sums);
        _rows.Sums.Sum(squares);
        double total = _rows.Sums.Sum(Vectors.Sum(weights));
        for (int j = 0; j < Count; j++)
        {
            int column = ColumnOf(j);
            double absorbed = HasIntercept && total > 0 ? sums[column] * sums[column] / total : 0;
            result[j] = Math.Max(0, squares[column] - absorbed) * Scale(j) * Scale(j);
        }
    }

    private double ScaleOf(int column, Moments moments)
    {
        double deviation = moments.Deviations[column];
        if (deviation > Resolution * Math.Abs(moments.Means[column]))
            return 1 / deviation;
        if (!moments.IsConstant(column))
            Unresolved.Add(column);
        return HasIntercept ? 0 : 1;
    }

    private double[] Centred(int column, Moments moments)
    {
        double[] copy = Matrix.CopyColumn(column);
        foreach (ref double entry in copy.AsSpan())
            entry -= moments.Means[column];
        _rows.ClearExcludedRows(copy);
        return copy;
    }
}
