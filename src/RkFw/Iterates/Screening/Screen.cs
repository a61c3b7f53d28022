using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// Takes a linear model's gradient along a path without reading most columns. An entry is exact if x uses its column, or if the
/// oracle might choose it. Any other is an estimate, proved to lose to an exact one, so the atom and the gap are the true ones.
/// </summary>
internal sealed class Screen : IDisposable
{
    /// <summary>With fewer entries in a column or in a row, the forecasts would take a fair share of a pass's time or the matrix's memory.</summary>
    private const int ShortestColumn = 32,
        ShortestRow = 128;

    /// <summary>Columns are read a little faster in one stream than from a list, which is worth reading this share of them twice.</summary>
    private const double WorthRereading = 0.125;

    /// <summary>Once x uses this share of the columns, most of the rest are in doubt, and a plain pass is faster.</summary>
    private const double MostUsed = 0.25;

    private readonly LinearModel _model;
    private readonly Axes _axes;
    private readonly Forecast[] _forecasts;
    private readonly ExactEntries _exact;
    private readonly double[] _norms,
        _errors;
    private readonly double _largestNorm,
        _leastWeight;
    private readonly List<int> _used = [],
        _doubtful = [];

    // The gradients from the last whole one on, and how many columns they have read that x did not use.
    private long _gradients,
        _columnsRead;

    private Screen(LinearModel model, Axes axes, double[] norms)
    {
        _model = model;
        _axes = axes;
        _norms = norms;
        TensorPrimitives.Add(norms, Forecast.Underflow, norms);
        _largestNorm = norms[Vectors.IndexOfMaxMagnitude(norms)];
        _leastWeight = axes.Weights?.Min() ?? 1;
        double[] inverseRoots = Array.ConvertAll(model.Rows.Weights, weight => weight > 0 ? 1 / Math.Sqrt(weight) : 0);
        _forecasts = [.. Enumerable.Range(0, model.Features.Outputs).Select(_ => new Forecast(model, inverseRoots))];
        _errors = new double[_forecasts.Length];
        _exact = new(model.Features);
    }

    private int Rows => _model.Features.Matrix.Rows;

    private int Columns => _model.Features.Count;

    /// <summary>Null unless the columns can be read one by one, and are worth sparing. On a cluster that would cost more messages.</summary>
    public static Screen? For(LinearModel model, Axes axes)
    {
        var matrix = model.Features.Matrix;
        bool pays =
            model.Rows.Sums.IsLocal
            && matrix.NewColumnList() is not null
            && model.Entries >= (long)ShortestColumn * matrix.Columns
            && model.Entries >= (long)ShortestRow * matrix.Rows;
        if (!pays)
            return null;
        double[] norms = model.Features.Norms();
        return Vectors.IndexOfNonFinite(norms) < 0 ? new(model, axes, norms) : null;
    }

    /// <summary>Writes the gradient at x, given the rows' slopes there.</summary>
    public void Differentiate(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x, Span<double> gradient)
    {
        _exact.Forget();
        FindUsed(x);
        if (_used.Count > MostUsed * x.Length)
            _exact.WriteAll(slopes, gradient);
        else if (_gradients == 0 || !TryScreen(slopes, x, gradient))
            Renew(slopes, x, gradient);
        if (_model.Ridge > 0)
            Vectors.AddScaled(gradient, _model.Ridge, x);
    }

    /// <summary>Makes exact the entries of the last gradient that these atoms use.</summary>
    public void Sharpen(ReadOnlySpan<double> slopes, Span<double> gradient, ReadOnlySpan<Atom> atoms)
    {
        _doubtful.Clear();
        foreach (var atom in atoms)
        {
            if (atom.Axis >= 0)
                _doubtful.Add(atom.Axis);
        }

        _exact.Write(CollectionsMarshal.AsSpan(_doubtful), slopes, gradient);
    }

    /// <summary>Makes all of the last gradient exact.</summary>
    public void Sharpen(ReadOnlySpan<double> slopes, Span<double> gradient) => _exact.WriteRest(slopes, gradient);

    public void Dispose() => Array.ForEach(_forecasts, forecast => forecast.Dispose());

    private bool TryScreen(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x, Span<double> gradient)
    {
        for (int k = 0; k < _forecasts.Length; k++)
            _errors[k] = _forecasts[k].Estimate(slopes.Slice(k * Rows, Rows), gradient.Slice(k * Columns, Columns));

        _exact.Write(CollectionsMarshal.AsSpan(_used), slopes, gradient);
        double best = 0;
        foreach (int j in _used)
            best = Math.Max(best, Pull(gradient[j] + _model.Ridge * x[j]) / Weight(j));

        // Doubts grow as the forecasts age. A whole pass is due once they cost more than a gradient has on average, that pass included.
        if (!TryFindDoubtful(gradient, best, most: _columnsRead / _gradients))
            return false;
        _exact.Write(CollectionsMarshal.AsSpan(_doubtful), slopes, gradient);
        _gradients++;
        _columnsRead += _doubtful.Count;
        return true;
    }

    private void Renew(ReadOnlySpan<double> slopes, ReadOnlySpan<double> x, Span<double> gradient)
    {
        if (_used.Count < WorthRereading * x.Length)
            _exact.WriteAll(slopes, gradient);
        else
            _exact.WriteRest(slopes, gradient);
        for (int k = 0; k < _forecasts.Length; k++)
            _forecasts[k].Learn(slopes.Slice(k * Rows, Rows), gradient.Slice(k * Columns, Columns));
        _gradients = 1;
        _columnsRead = x.Length - _used.Count;
    }

    private void FindUsed(ReadOnlySpan<double> x)
    {
        // The search is vectorised for integers only.
        var bits = MemoryMarshal.Cast<double, long>(x);
        _used.Clear();
        for (int j = 0; bits[j..].IndexOfAnyExcept(0) is >= 0 and int zeros; j += zeros + 1)
            _used.Add(j + zeros);
    }

    /// <summary>Lists the estimates that may pull as hard as the best exact entry. False if there are too many.</summary>
    [MethodImpl(Sweep.Hot)]
    private bool TryFindDoubtful(ReadOnlySpan<double> gradient, double best, long most)
    {
        _doubtful.Clear();
        for (int k = 0; k < _errors.Length; k++)
        {
            double error = _errors[k],
                surelyLoses = best * _leastWeight - error * _largestNorm;
            var upToEnd = gradient[..((k + 1) * Columns)];
            for (int j = k * Columns; j < upToEnd.Length; j = Vectors.SkipSmaller(upToEnd, j + 1, surelyLoses))
            {
                if (Pull(gradient[j]) + error * _norms[j] < best * Weight(j) || _exact.Has(j))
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
    private double Pull(double slope) => _axes.Signed ? Math.Abs(slope) : -slope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Weight(int j) => _axes.Weights?[j] ?? 1;
}
