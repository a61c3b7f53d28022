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
    private readonly Action<Image> _release;
    private int[] _indices = [];
    private double[] _couplings = [];

    public AtomImages(LinearModel model)
    {
        _model = model;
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

    private int Rows => _model.Features.Matrix.Rows;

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

        _model.Rows.Sums.Sum(times);
        return (times[0] / _model.Rows.Sums.Ranks, times[1] / _model.Rows.Sums.Ranks);
    }

    [MethodImpl(Sweep.Hot)]
    public void Append(Atom atom)
    {
        var features = _model.Features;
        int index = Count++;
        Vectors.Reserve(ref _indices, Count);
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
    [MethodImpl(Sweep.Hot)]
    public void Retain(ReadOnlySpan<int> kept)
    {
        var indices = _indices.AsSpan(0, Count);
        indices.Fill(-1);
        for (Count = 0; Count < kept.Length && kept[Count] < indices.Length; Count++)
            indices[kept[Count]] = Count;
        foreach (var (k, list) in _lists)
            list.Renumber(indices, list == _copies[k] ? _release : null);
    }

    public void Scale(double factor)
    {
        foreach (var (_, list) in _lists)
            list.Scale(factor);
    }

    /// <summary>scores ← B·weights.</summary>
    public void Combine(ReadOnlySpan<double> weights, Span<double> scores)
    {
        scores.Clear();
        foreach (var (k, list) in _lists)
            list.AddCombination(weights, Output(scores, k));
        _model.Rows.Quiet(scores);
    }

    /// <summary>result ← Bᵀr.</summary>
    public void Dots(ReadOnlySpan<double> r, Span<double> result)
    {
        result.Clear();
        foreach (var (k, list) in _lists)
            list.AddDots(r.Slice(k * Rows, Rows), result);
        _model.Rows.Sums.Sum(result);
    }

    /// <summary>The diagonal of <see cref="AddHessian"/>.</summary>
    public void Diagonal(RowCurvature curvature, Span<double> diagonal)
    {
        using var d = new Scratch(Rows);
        diagonal.Clear();
        foreach (var (k, list) in _lists)
        {
            curvature.Between(k, k, d.Span);
            list.AddSquares(d.Span, diagonal);
        }

        _model.Rows.Sums.Sum(diagonal);
        var couplings = Couplings(curvature);
        for (int j = 0; j < Count; j++)
        {
            double absorbed = 0;
            for (int t = 0; t < couplings.Count; t++)
                absorbed += couplings[t][j] * couplings[t][j];
            diagonal[j] = Math.Max(diagonal[j] - absorbed, 1e-12 * diagonal[j]);
        }
    }

    /// <summary>Fills the rows from <paramref name="first"/> on, which are 0, with BᵀDB less what the free terms absorb.</summary>
    public void AddHessian(RowCurvature curvature, SymmetricMatrix hessian, int first)
    {
        using var d = new Scratch(Rows);
        foreach (var (k, left) in _lists)
        {
            foreach (var (l, right) in _lists)
            {
                if (left.From(first).Count == 0 || right.Count == 0)
                    continue;
                curvature.Between(k, l, d.Span);
                right.AddGram(left, d.Span, hessian, first);
            }
        }

        _model.Rows.Sums.Sum(hessian.RowsFrom(first));
        var couplings = Couplings(curvature);
        for (int i = first; i < Count && couplings.Count > 0; i++)
        {
            // Where the two nearly cancel, the diagonal gets the rounding back, so that the matrix stays positive.
            double rounding = 1e-14 * hessian[i, i];
            for (int t = 0; t < couplings.Count; t++)
                Vectors.AddScaled(hessian.Row(i), -couplings[t][i], couplings[t][..(i + 1)]);
            hessian.Row(i)[i] = Math.Max(0, hessian[i, i]) + rounding;
        }
    }

    public void Dispose() => Retain([]);

    private Span<double> Output(Span<double> scores, int k) => scores.Slice(k * Rows, Rows);

    /// <summary>For each free term, its products with the images. Their outer products are what the terms absorb.</summary>
    private Panel Couplings(RowCurvature curvature)
    {
        int terms = _model.Terms.Count;
        var couplings = Vectors.Reserve(ref _couplings, terms * (Count + 1));
        var own = couplings[(terms * Count)..];
        for (int t = 0; t < terms; t++)
            Dots(curvature.WeightedTerm(t), couplings.Slice(t * Count, Count));
        for (int j = 0; j < Count && terms > 0; j++)
        {
            for (int t = 0; t < terms; t++)
                own[t] = couplings[t * Count + j];
            curvature.Whiten(own);
            for (int t = 0; t < terms; t++)
                couplings[t * Count + j] = own[t];
        }

        return new(couplings, terms, Count, Count);
    }
}
