using System.Buffers;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The Hessian of a linear model on a table's coded columns, which is sparse because the levels of a category share no row. Its rows and
/// columns are those of a <see cref="GramPattern"/>.
/// </summary>
internal sealed class SparseGram
{
    private readonly LinearModel _model;
    private readonly SparseMatrix _matrix;
    private readonly GramPattern _pattern;

    /// <summary>A column that is stored whole is centred, which the intercept takes back, so that its mean costs the factor no digits.</summary>
    private readonly double[] _centres,
        _scales,
        _sums;

    public SparseGram(LinearModel model)
    {
        var (matrix, pattern) = ((SparseMatrix)model.Features.Matrix, model.GramPattern!.Value!);
        (_model, _matrix, _pattern) = (model, matrix, pattern);
        _centres = Array.ConvertAll(pattern.Order, j =>
            HasIntercept && matrix.RowsOf(j).Length == matrix.Rows ? model.Features.Moments!.Means[j] : 0
        );
        _scales = Array.ConvertAll(pattern.Order, model.Features.Scale);
        _sums = new double[_scales.Length];
        Hessian = pattern.Gram with { Values = new double[pattern.Gram.Rows.Length] };
        Factor = pattern.Factor!.Sibling(Hessian);
    }

    /// <summary>Each entry of x's row and column in the <see cref="Hessian"/>.</summary>
    public int[] PlaceOf => _pattern.PlaceOf;

    public SparseSymmetric Hessian { get; }

    public SparseLdl Factor { get; }

    /// <summary>Changes whenever the Hessian does.</summary>
    public int Version { get; private set; }

    public int Size => Hessian.Size;

    /// <summary>The intercept's column of the Hessian; empty without one.</summary>
    public Span<double> ColumnSums => HasIntercept ? Hessian.Values.AsSpan(^Size) : [];

    private bool HasIntercept => _model.Features.HasIntercept;

    /// <summary>Takes the Hessian at these curvatures of the rows.</summary>
    public void Update(ReadOnlySpan<double> curvatures)
    {
        Version++;
        int[] ends = ArrayPool<int>.Shared.Rent(_pattern.RowStarts.Length);
        _pattern.RowStarts.CopyTo(ends);
        for (int k = 0; k < _scales.Length; k++)
            UpdateColumn(k, curvatures, ends);
        ArrayPool<int>.Shared.Return(ends);
        if (HasIntercept)
            ColumnSums[^1] = Vectors.Sum(curvatures);
    }

    /// <summary>Each row of the column adds its entries up to the column's own, where its end now stands.</summary>
    [MethodImpl(Simd.Hot)]
    private void UpdateColumn(int k, ReadOnlySpan<double> curvatures, int[] ends)
    {
        ReadOnlySpan<int> rows = _matrix.RowsOf(_pattern.Order[k]),
            rowStarts = _pattern.RowStarts;
        ReadOnlySpan<double> values = _matrix.ValuesOf(_pattern.Order[k]),
            centres = _centres;
        Span<double> sums = _sums;
        double total = 0;
        for (int e = 0; e < rows.Length; e++)
        {
            int first = rowStarts[rows[e]],
                count = ++ends[rows[e]] - first;
            if (curvatures[rows[e]] == 0)
                continue;
            double weight = curvatures[rows[e]] * ((values[e] - centres[k]) * _scales[k]);
            ReadOnlySpan<int> places = _pattern.RowPlaces.AsSpan(first, count);
            ReadOnlySpan<double> entries = _pattern.RowValues.AsSpan(first, count);
            for (int f = 0; f < places.Length; f++)
                sums[places[f]] += weight * (entries[f] - centres[places[f]]);
            total += weight;
        }

        for (int e = Hessian.Starts[k]; e < Hessian.Starts[k + 1]; e++)
            (Hessian.Values[e], sums[Hessian.Rows[e]]) = (sums[Hessian.Rows[e]] * _scales[Hessian.Rows[e]], 0);
        Hessian.Diagonal(k) += _model.Ridge;
        if (HasIntercept)
            ColumnSums[k] = total;
    }
}
