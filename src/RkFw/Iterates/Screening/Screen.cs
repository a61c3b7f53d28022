using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// Safe screening: chooses which columns a linear model's gradient reads along a path. An entry is exact if x uses its column, or if the oracle
/// might choose it. Any other is an estimate, proved to lose to an exact one, so the atom and the gap are the true ones. Paths on
/// wide data are 1.7 to 2.7 times as fast for it.
/// </summary>
internal sealed class Screen
{
    /// <summary>With fewer entries in a column or in a row, the estimates would take a fair share of a pass's time or the matrix's memory.</summary>
    private const int ShortestColumn = 32,
        ShortestRow = 128;

    /// <summary>Once x uses this share of the columns, most of the rest are in doubt, and a plain pass is faster.</summary>
    private const double MostUsed = 0.25;

    private readonly LinearModel _model;
    private readonly Axes _axes;
    private readonly ColumnProducts _products;
    private readonly double _largestNorm,
        _leastWeight;
    private readonly List<int> _used = [],
        _doubtful = [];

    // The gradients from the last whole one on, and how many columns they have read that x did not use.
    private long _gradients,
        _columnsRead;

    private Screen(LinearModel model, Axes axes, ColumnProducts products)
    {
        _model = model;
        _axes = axes;
        _products = products;
        _largestNorm = products.Norms[Vectors.IndexOfMaxMagnitude(products.Norms)];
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
        return pays && Vectors.IndexOfNonFinite(products.Norms) < 0 ? new(model, axes, products) : null;
    }

    /// <summary>Takes the product with the rows' slopes at x, exactly wherever that matters.</summary>
    public void Multiply(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x)
    {
        FindUsed(x);
        if (_used.Count > MostUsed * x.Length)
        {
            _products.Multiply(slopes);
            return;
        }

        if (_gradients == 0)
            _products.Multiply(slopes);
        else if (TryScreen(slopes, x))
            return;

        _products.Remember();
        _gradients = 1;
        _columnsRead = x.Length - _used.Count;
    }

    private bool TryScreen(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x)
    {
        _products.Estimate(slopes);
        _products.Compute(CollectionsMarshal.AsSpan(_used));

        double best = 0;
        foreach (int j in _used)
            best = Math.Max(best, DescentRate(_products.Values[j] + _model.Ridge * x[j]) / Weight(j));

        // Doubts grow as the estimates age. A whole pass is due once they cost more than a gradient has on average, that pass included.
        if (!TryFindDoubtful(best, most: _columnsRead / _gradients))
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
                surelyLoses = best * _leastWeight - error * _largestNorm;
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
