using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The matrix B whose columns are the scores of some atoms. A one-hot atom's is a column of the data itself where that is laid
/// out well, and any other a copy. Products with Bᵀ are summed over all processes.
/// </summary>
internal sealed class AtomImages : IDisposable
{
    private readonly LinearModel _model;
    private readonly ColumnList?[] _direct;
    private readonly DenseColumns<double>[] _copies;
    private readonly List<(int Output, ColumnList List)> _lists = [];

    /// <summary>The lists that have new images, which with many classes are few.</summary>
    private readonly List<(int Output, ColumnList List)> _fresh = [];
    private readonly Action<ScaledColumn> _release;
    private int[] _indices = [];

    public AtomImages(LinearModel model)
    {
        _model = model;
        Couplings = new(model.Terms.Count);
        _direct = new ColumnList?[model.Features.Outputs];
        _copies = new DenseColumns<double>[_direct.Length];
        for (int k = 0; k < _direct.Length; k++)
        {
            _direct[k] = model.Features.Matrix.NewColumnList();
            _copies[k] = new(Rows);
            if (_direct[k] is { } direct)
                _lists.Add((k, direct));
            _lists.Add((k, _copies[k]));
        }

        _release = static image => Pool.Return((double[])image.Line.Values);
    }

    public int Count { get; private set; }

    /// <summary>Those at the Hessian's curvature, kept so that a new row reads its own column only.</summary>
    public Couplings Couplings { get; }

    private int Rows => _model.Features.Matrix.Rows;

    /// <summary>The Hessian in all of x, with the ridge, at some curvatures of the rows.</summary>
    public static SymmetricMatrix WholeHessian(LinearModel model, ReadOnlySpan<double> curvatures)
    {
        if (model is { Features: { Outputs: 1, Matrix: DenseMatrix }, Terms.Count: 0 })
            return WeightedGram(model, curvatures);

        using var rows = new RowCurvature(model);
        rows.Update(curvatures);
        return WholeHessian(model, rows);
    }

    /// <inheritdoc cref="WholeHessian(LinearModel, ReadOnlySpan{double})"/>
    public static SymmetricMatrix WholeHessian(LinearModel model, RowCurvature rows)
    {
        using var images = new AtomImages(model);
        var unit = new Atom(model.Dimension);
        for (int j = 0; j < model.Dimension; j++)
        {
            unit.Clear();
            unit.Add(j, 1);
            images.Append(unit);
        }

        var hessian = new SymmetricMatrix();
        hessian.Resize(model.Dimension);
        images.AddHessian(rows, hessian, first: 0);
        for (int j = 0; j < model.Dimension; j++)
            hessian.Row(j)[j] += model.Ridge;
        return hessian;
    }

    /// <summary>Roughly the nanoseconds of one product with B, and of all of BᵀDB. Only their ratios to other such estimates count.</summary>
    public (double Pass, double Gram) Times()
    {
        Span<double> times = [0, 0];
        foreach (var (_, list) in _lists)
        {
            double entries = list.Entries;
            times[0] += list is SparseColumns ? entries / 2 + 10 * list.Count : entries / 12;
            times[1] +=
                list is SparseColumns ? entries * (8 + entries * _direct.Length / Rows / 2) : (entries + 100 * list.Count) * Count / 50;
        }

        // With many classes, the rows are weighed anew for each pair of them, and for each with each free term.
        double inUse = _lists.Count(each => each.List.Count > 0);
        times[1] += _direct.Length > 1 ? inUse * (inUse + _model.Terms.Count) * Rows / 4 : 0;
        _model.Rows.Sums.Sum(times);
        return (times[0] / _model.Rows.Sums.Ranks, times[1] / _model.Rows.Sums.Ranks);
    }

    [MethodImpl(Simd.Hot)]
    public void Append(Atom atom)
    {
        var features = _model.Features;
        int index = Count++;
        Vectors.Reserve(ref _indices, Count);
        Couplings.Append();
        if (atom.IsZero)
            return;

        var (output, j) = Math.DivRem(atom.Axis, features.Count);
        if (atom.Axis >= 0 && _direct[output] is { } direct && features.CopyOf(j) is null)
        {
            int column = features.ColumnOf(j);
            direct.Append(new(index, atom.Values[0] * features.Scale(j), features.Matrix.Column(column) ?? default, column));
            return;
        }

        using var scores = new Scratch(_model.Scores);
        scores.Span.Clear();
        features.AddImage(atom, 1, scores.Span);
        for (int k = 0; k < _copies.Length; k++)
        {
            if (atom.Axis >= 0 && k != output)
                continue;
            double[] copy = Pool.Rent(Rows);
            Output(scores.Span, k).CopyTo(copy);
            _copies[k].Append(new(index, 1, new(copy, 0)));
        }
    }

    /// <summary>Keeps the columns at these rising indices, as far as it has them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Retain(ReadOnlySpan<int> kept)
    {
        var indices = _indices.AsSpan(0, Count);
        indices.Fill(-1);
        for (Count = 0; Count < kept.Length && kept[Count] < indices.Length; Count++)
            indices[kept[Count]] = Count;

        Couplings.Retain(kept[..Count]);
        foreach (var (k, list) in _lists)
            list.Renumber(indices, list == _copies[k] ? _release : null);
    }

    public void Scale(double factor)
    {
        foreach (var (_, list) in _lists)
            list.Scale(factor);
        Couplings.Scale(factor);
    }

    /// <summary>scores ← B·weights.</summary>
    public void Combine(ReadOnlySpan<double> weights, Span<double> scores)
    {
        // Output by output, each is still in the cache from being cleared.
        for (int k = 0; k < _copies.Length; k++)
        {
            var output = Output(scores, k);
            output.Clear();
            _direct[k]?.AddCombination(weights, output);
            if (_copies[k].Count > 0)
                _copies[k].AddCombination(weights, output);
        }

        _model.Rows.ClearExcludedRows(scores);
    }

    /// <summary>result ← Bᵀr.</summary>
    public void Dots(ReadOnlySpan<double> r, Span<double> result)
    {
        result.Clear();
        foreach (var (k, list) in _lists)
            list.AddDots(r.Slice(k * Rows, Rows), result);
        _model.Rows.Sums.Sum(result);
    }

    /// <summary>The diagonal of <see cref="AddHessian"/>, roughly: each image is left to the first free term of its own output.</summary>
    public void Diagonal(RowCurvature curvature, Span<double> diagonal)
    {
        using Scratch d = new(Rows),
            products = new(Count),
            absorbed = new(Count);
        diagonal.Clear();
        absorbed.Span.Clear();
        foreach (var (k, list) in _lists)
        {
            if (list.Count == 0)
                continue;

            curvature.Between(k, k, d.Span);
            list.AddSquares(d.Span, diagonal);
            if (_model.Terms.Count == 0)
                continue;

            double[] term = _model.Terms[0].Entries;
            Vectors.Multiply(term, d.Span, d.Span);
            products.Span.Clear();
            list.AddDots(d.Span, products.Span);
            _model.Rows.Sums.Sum(products.Span);
            double square = _model.Rows.Sums.Sum(Vectors.Dot(term, d.Span));
            foreach (var image in list.Columns)
                absorbed.Span[image.Index] += square > 0 ? products.Span[image.Index] / square * products.Span[image.Index] : 0;
        }

        _model.Rows.Sums.Sum(diagonal);
        for (int j = 0; j < Count; j++)
            diagonal[j] = Math.Max(diagonal[j] - absorbed.Span[j], 1e-12 * diagonal[j]);
    }

    /// <summary>Fills the rows from <paramref name="first"/> on, which are 0, with BᵀDB less what the free terms absorb.</summary>
    /// <remarks>The rows before them must have been made here, at the same curvature.</remarks>
    public void AddHessian(RowCurvature curvature, SymmetricMatrix hessian, int first)
    {
        using var d = new Scratch(Rows);
        foreach (var (k, left) in _lists)
        {
            if (left.From(first).Count == 0)
                continue;

            foreach (var (l, right) in _lists)
            {
                if (right.Count == 0)
                    continue;
                curvature.Between(k, l, d.Span);
                right.AddGram(left, d.Span, hessian, first);
            }
        }

        _model.Rows.Sums.Sum(hessian.RowsFrom(first));
        Couple(curvature, first);
        Couplings.Absorb(curvature, hessian, first);
    }

    public void Dispose() => Retain([]);

    /// <summary>With no free terms the Hessian is AᵀDA, which needs no images. That gains 1.8 times on a tiny solve.</summary>
    private static SymmetricMatrix WeightedGram(LinearModel model, ReadOnlySpan<double> curvatures)
    {
        var features = model.Features;
        var columns = new ScaledColumn[features.Count];
        for (int j = 0; j < columns.Length; j++)
            columns[j] = new(j, features.Scale(j), features.Matrix.Column(j)!.Value);

        var hessian = new SymmetricMatrix();
        hessian.Resize(columns.Length);
        DenseGram.Add(columns, columns, curvatures, rows: null, hessian);
        model.Rows.Sums.Sum(hessian.RowsFrom(0));
        for (int j = 0; j < columns.Length; j++)
            hessian.Row(j)[j] += model.Ridge;
        return hessian;
    }

    private Span<double> Output(Span<double> scores, int k) => scores.Slice(k * Rows, Rows);

    /// <summary>Writes each free term's products with the images from one on.</summary>
    [MethodImpl(Simd.Hot)]
    private void Couple(RowCurvature curvature, int first)
    {
        using var d = new Scratch(Rows);
        _fresh.Clear();
        foreach (var entry in _lists)
        {
            if (entry.List.From(first).Count > 0)
                _fresh.Add(entry);
        }

        for (int t = 0; t < _model.Terms.Count; t++)
        {
            var products = Couplings.With(t);
            products[first..].Clear();
            foreach (var (k, list) in _fresh)
                list.AddDots(curvature.WeightedTerm(t, k, d.Span), products, first);
            _model.Rows.Sums.Sum(products[first..]);
        }
    }
}
