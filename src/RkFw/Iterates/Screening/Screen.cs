using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// Safe screening: chooses which columns a linear model's gradient reads. An entry is exact if x uses its column, or if the oracle
/// might choose it. Any other is an estimate, proved to lose to an exact one, so the atom and the gap are the true ones. A path estimates
/// from its earlier gradients, and gains 1.7 to 2.7 times on wide data. A single solve estimates from a rounded copy of the matrix.
/// </summary>
internal sealed class Screen
{
    /// <summary>With fewer entries in a column or in a row, the estimates would take a fair share of a pass's time or the matrix's memory.</summary>
    private const int ShortestColumn = 32,
        ShortestRow = 128;

    /// <summary>Once x uses this share of the columns, most of the rest are in doubt, and a plain pass is faster.</summary>
    private const double MostUsed = 0.25;

    /// <summary>A smaller matrix is in the second-level cache anyway. A larger one's copy, of over 64 MB, is slow to get from the system.</summary>
    private const long FewestCopied = 1 << 17,
        MostCopied = 1 << 25;

    private readonly LinearModel _model;
    private readonly Axes _axes;
    private readonly ColumnProducts _products;
    private readonly double _leastWeight;
    private readonly bool _copies;
    private readonly List<int> _used = [],
        _doubtful = [];
    private double? _largestNorm;

    // The gradients from the last whole one on, and how many columns they have read that x did not use.
    private long _gradients,
        _columnsRead;

    private Screen(LinearModel model, Axes axes, ColumnProducts products, bool copies)
    {
        _model = model;
        _axes = axes;
        _products = products;
        _copies = copies;
        _leastWeight = axes.Weights?.Min() ?? 1;
    }

    /// <summary>Null unless the columns can be read one by one, and are worth sparing. On a cluster that would cost more messages.</summary>
    public static Screen? For(LinearModel model, Axes axes, ColumnProducts products)
    {
        var matrix = model.Features.Matrix;
        bool pays =
            model.Rows.Sums.IsLocal
            && matrix.NewColumnList() is not null
            && model.Entries >= (long)ShortestColumn * matrix.Columns
            && model.Entries >= (long)ShortestRow * matrix.Rows;
        return pays && Vectors.IndexOfNonFinite(products.Norms) < 0 ? new(model, axes, products, copies: false) : null;
    }

    /// <summary>For a single solve, whose first gradient makes the copy. Null unless the matrix suits one.</summary>
    public static Screen? ThroughCopy(LinearModel model, Axes axes, ColumnProducts products)
    {
        bool pays =
            axes is { HasOrigin: true, Bounds: null }
            && model is { Rows.Sums.IsLocal: true, Entries: >= FewestCopied and <= MostCopied }
            && model.Features is { Outputs: 1, UsesEveryColumn: true }
            && model.Features.Matrix is DenseMatrix { IsColumnMajor: true, Rows: >= ShortestColumn, Columns: >= ShortestRow };
        return pays ? new(model, axes, products, copies: true) : null;
    }

    /// <summary>Takes the product with the rows' slopes at x, exactly wherever that matters.</summary>
    public void Multiply(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x)
    {
        FindUsed(x);
        if (_used.Count > MostUsed * x.Length)
        {
            _products.Multiply(slopes);
            _products.DropCopy();
        }
        else if (_copies)
        {
            MultiplyThroughCopy(slopes, x);
        }
        else
        {
            MultiplyFromMemory(slopes, x);
        }
    }

    private void MultiplyFromMemory(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x)
    {
        // Doubts grow as the estimates age. A whole pass is due once they cost more than a gradient has on average, that pass included.
        if (_gradients == 0)
            _products.Multiply(slopes);
        else if (TryScreen(slopes, x, mostDoubtful: _columnsRead / _gradients))
            return;

        _products.Remember();
        _gradients = 1;
        _columnsRead = x.Length - _used.Count;
    }

    /// <summary>Doubts only grow as the gradient falls, so a copy that has failed once is given up.</summary>
    private void MultiplyThroughCopy(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x)
    {
        if (_gradients++ == 0)
            _products.MultiplyAndCopy(slopes);
        else if (!_products.HasCopy)
            _products.Multiply(slopes);
        else if (!TryScreen(slopes, x, mostDoubtful: x.Length / 2))
            _products.DropCopy();
    }

    private bool TryScreen(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x, long mostDoubtful)
    {
        _products.Estimate(slopes);
        _products.Compute(CollectionsMarshal.AsSpan(_used));

        // Far from the answer, the steepest column is much steeper than those in use, and sets a higher bar.
        int steepest = _axes.Signed ? Vectors.IndexOfMaxMagnitude(_products.Values) : Vectors.IndexOfMin(_products.Values);
        _products.Compute([steepest]);
        _used.Add(steepest);

        double best = 0;
        foreach (int j in _used)
            best = Math.Max(best, DescentRate(_products.Values[j] + _model.Ridge * x[j]) / Weight(j));

        if (!TryFindDoubtful(best, mostDoubtful))
            return false;

        _products.Compute(CollectionsMarshal.AsSpan(_doubtful));
        _gradients++;
        _columnsRead += _doubtful.Count;
        return true;
    }

    private void FindUsed(ReadOnlySpan<double> x)
    {
        // IndexOfAnyExcept is vectorised for integers only.
        var bits = MemoryMarshal.Cast<double, long>(x);
        _used.Clear();
        for (int j = 0; bits[j..].IndexOfAnyExcept(0) is >= 0 and int zeros; j += zeros + 1)
            _used.Add(j + zeros);
    }

    /// <summary>Lists the estimates that may descend as steeply as the best exact entry. False if there are too many.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryFindDoubtful(double best, long most)
    {
        ReadOnlySpan<double> estimates = _products.Values,
            norms = _products.Norms;
        int columns = _model.Features.Count;
        _doubtful.Clear();
        for (int k = 0; k < _products.Errors.Length; k++)
        {
            double error = _products.Errors[k],
                surelyLoses = best * _leastWeight - error * (_largestNorm ??= Vectors.LargestMagnitude(norms));
            var upToEnd = estimates[..((k + 1) * columns)];
            for (int j = k * columns; j < upToEnd.Length; j = Vectors.SkipSmaller(upToEnd, j + 1, surelyLoses))
            {
                if (DescentRate(estimates[j]) + error * norms[j] < best * Weight(j) || _products.Has(j))
                    continue;

                _doubtful.Add(j);
                if (_doubtful.Count > most)
                    return false;
            }
        }

        return true;
    }

    /// <summary>How fast f falls towards the better vertex on an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DescentRate(double slope) => _axes.Signed ? Math.Abs(slope) : -slope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Weight(int j) => _axes.Weights?[j] ?? 1;
}
