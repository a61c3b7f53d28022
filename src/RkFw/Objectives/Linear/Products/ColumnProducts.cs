using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The product Aᵀr, kept with its own copy of r. Each entry is either a sum over its column or an estimate with a proved bound on
/// its error. A caller chooses which entries to compute but cannot write any, so the audit may rely on them.
/// </summary>
internal sealed class ColumnProducts(LinearModel model) : IDisposable
{
    private readonly double[] _vector = Pool.Rent(model.Scores),
        _values = Pool.Rent(model.Dimension),
        _errors = new double[model.Features.Outputs];
    private readonly List<int> _computed = [];
    private bool[] _isComputed = [];
    private double[]? _norms;
    private GradientExtrapolation[] _extrapolations = [];
    private ColumnList? _list;
    private Bfloat16Columns? _copy;

    /// <summary>r.</summary>
    public ReadOnlySpan<double> Vector => _vector.AsSpan(0, model.Scores);

    /// <summary>Aᵀr, as far as it has been computed or estimated.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, model.Dimension);

    /// <summary>Whether every entry has been computed.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>Whether estimates come from a rounded copy of the matrix, and not from products that were remembered.</summary>
    public bool HasCopy => _copy is not null;

    /// <summary>The norm of each feature, as <see cref="Errors"/> needs it.</summary>
    public ReadOnlySpan<double> Norms => _norms ??= PositiveNorms();

    /// <summary>For each output, a bound on the error of an estimate as a multiple of its feature's norm.</summary>
    public ReadOnlySpan<double> Errors => _errors;

    private int Rows => model.Features.Matrix.Rows;

    private int Columns => model.Features.Count;

    public bool Has(int entry) => IsWhole || _isComputed[entry];

    /// <summary>Takes the whole product with another r, in one pass.</summary>
    public void Multiply(ReadOnlySpan<double> r)
    {
        r.CopyTo(_vector);
        ComputeAll();
    }

    /// <summary>The same, in a pass that also copies the matrix, which must be dense and by columns. No copy is kept if a norm overflows.</summary>
    public void MultiplyAndCopy(ReadOnlySpan<double> r)
    {
        var features = model.Features;
        r.CopyTo(_vector);
        _copy = new((DenseMatrix)features.Matrix, Vector, _values);
        features.AdjustProduct(Vector, _values.AsSpan(0, Columns));
        IsWhole = true;

        _isComputed = new bool[Columns];
        _norms = _copy.Norms;
        features.Rescale(_norms);
        if (Vectors.IndexOfNonFinite(_norms) >= 0)
            DropCopy();
    }

    /// <summary>Completes the product, and gives back the memory of any copy.</summary>
    public void DropCopy()
    {
        ComputeRest();
        if (_copy is null)
            return;

        _copy.Dispose();
        (_copy, _norms) = (null, null);
    }

    /// <summary>Estimates the product with another r, and reads no column of the matrix itself.</summary>
    public void Estimate(ReadOnlySpan<double> r)
    {
        r.CopyTo(_vector);
        IsWhole = false;
        _computed.ForEach(entry => _isComputed[entry] = false);
        _computed.Clear();
        if (_copy is not null)
        {
            _errors[0] = _copy.Estimate(Vector, _values.AsSpan(0, Columns)) + GradientExtrapolation.Underflow;
            model.Features.AdjustProduct(Vector, _values.AsSpan(0, Columns));
            return;
        }

        for (int k = 0; k < _errors.Length; k++)
            _errors[k] = _extrapolations[k].Estimate(Vector.Slice(k * Rows, Rows), _values.AsSpan(k * Columns, Columns));
    }

    /// <summary>Completes the product, and keeps it for later estimates.</summary>
    public void Remember()
    {
        ComputeRest();
        if (_extrapolations.Length == 0)
        {
            double[] inverseRoots = Array.ConvertAll(model.Rows.Weights, weight => weight > 0 ? 1 / Math.Sqrt(weight) : 0);
            _extrapolations = Array.ConvertAll(_errors, _ => new GradientExtrapolation(model, inverseRoots));
            _isComputed = new bool[model.Dimension];
        }

        for (int k = 0; k < _extrapolations.Length; k++)
            _extrapolations[k].Learn(Vector.Slice(k * Rows, Rows), Values.Slice(k * Columns, Columns));
    }

    /// <summary>Computes those of these entries that are still estimates. They are read fastest in rising order.</summary>
    [MethodImpl(Simd.Hot)]
    public void Compute(ReadOnlySpan<int> entries)
    {
        if (IsWhole)
            return;

        var features = model.Features;
        _list ??= features.Matrix.NewColumnList() ?? throw new InvalidOperationException("The columns are not contiguous.");
        for (int k = 0; k < features.Outputs; k++)
        {
            var output = Vector.Slice(k * Rows, Rows);
            foreach (int entry in entries)
            {
                int j = entry - k * features.Count;
                if ((uint)j >= (uint)features.Count || _isComputed[entry])
                    continue;

                _isComputed[entry] = true;
                _computed.Add(entry);
                if (features.CopyOf(j) is { } copy)
                {
                    _values[entry] = features.Scale(j) * Vectors.Dot(copy, output);
                    continue;
                }

                int column = features.ColumnOf(j);
                _values[entry] = 0;
                _list.Append(new(entry, features.Scale(j), features.Matrix.Column(column) ?? default, column));
            }

            _list.AddDots(output, _values);
            _list.Clear();
        }
    }

    /// <summary>Computes every entry that is still an estimate.</summary>
    public void ComputeRest()
    {
        if (!IsWhole)
            ComputeAll();
    }

    /// <summary>
    /// Writes the product as it would be at its worst for the gap at x on a 1-norm ball: exact where x is not 0, and elsewhere with
    /// each estimate moved as far as its error allows, away from 0 if the ball is signed and else downwards.
    /// </summary>
    public void WriteWorstCase(ReadOnlySpan<double> x, bool signed, Span<double> result)
    {
        if (!IsWhole && !CoversSupportOf(x))
            ComputeRest();

        if (IsWhole)
        {
            Values.CopyTo(result);
            return;
        }

        for (int k = 0; k < _errors.Length; k++)
        {
            var output = (k * Columns)..((k + 1) * Columns);
            var worst = result[output];
            TensorPrimitives.Multiply(Norms[output], -_errors[k], worst);
            if (signed)
                TensorPrimitives.CopySign(worst, Values[output], worst);
            Vectors.AddScaled(worst, 1, Values[output]);
        }

        foreach (int entry in _computed)
            result[entry] = _values[entry];
    }

    public void Dispose()
    {
        Pool.Return(_vector);
        Pool.Return(_values);
        _copy?.Dispose();
        Array.ForEach(_extrapolations, extrapolation => extrapolation.Dispose());
    }

    private void ComputeAll()
    {
        model.Features.MultiplyTransposed(Vector, _values.AsSpan(0, model.Dimension));
        IsWhole = true;
    }

    private bool CoversSupportOf(ReadOnlySpan<double> x)
    {
        int covered = 0;
        foreach (int entry in _computed)
            covered += x[entry] != 0 ? 1 : 0;
        return covered == Vectors.CountNonZero(x);
    }

    private double[] PositiveNorms()
    {
        double[] norms = model.Features.Norms();
        TensorPrimitives.Add(norms, GradientExtrapolation.Underflow, norms);
        return norms;
    }
}
