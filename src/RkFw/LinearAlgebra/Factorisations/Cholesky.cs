using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A factorisation LLᵀ that follows its matrix as rows and columns are appended and removed, at O(n²) each.</summary>
internal sealed class Cholesky : IDisposable
{
    /// <summary>No squared pivot falls below this share of its diagonal entry, whatever rounding does.</summary>
    private const double PivotFloor = 1e-14;

    // A row holds the entries before its diagonal; the diagonal is kept apart, inverted.
    private AlignedBuffer _rows = new();
    private double[] _inversePivots = [],
        _cosines = [],
        _sines = [];
    private int _stride;

    public int Count { get; private set; }

    /// <summary>Makes room for a matrix of this size.</summary>
    public void Reserve(int size)
    {
        if (size <= _stride)
            return;

        int stride = Simd.Padded(size + size / 2) | 8; // An odd number of cache lines spreads a column over the cache's sets.
        using var smaller = _rows;
        var rows = (_rows = new()).Reserve(stride * stride);
        for (int i = 0; i < Count; i++)
            smaller.Span.Slice(i * _stride, i).CopyTo(rows[(i * stride)..]);
        _stride = stride;
        Array.Resize(ref _inversePivots, stride);
        (_cosines, _sines) = (new double[stride], new double[stride]);
    }

    public void Truncate(int count) => Count = count;

    /// <summary>Where to write row i of the matrix, up to and with its diagonal, before <see cref="Extend"/>.</summary>
    public Span<double> Input(int i) => _rows.Span.Slice(i * _stride, i + 1);

    /// <summary>Factors the rows written so far, up to the new size.</summary>
    [MethodImpl(Simd.Hot)]
    public void Extend(int size)
    {
        var rows = _rows.Span;
        for (; Count < size; Count = Math.Min(size, Count + 4))
        {
            int block = Math.Min(4, size - Count);
            var pending = rows[(Count * _stride)..];
            for (int j = block == 4 ? EliminateByFours(pending) : 0; j < Count + block; j++)
            {
                var row = rows.Slice(j * _stride, _stride);
                if (j >= Count)
                    Finish(j, row);

                var sums = PanelKernels.FourDots(new Panel(pending, block, j, _stride), row);
                for (int i = Math.Max(0, j + 1 - Count); i < block; i++)
                    pending[i * _stride + j] = (pending[i * _stride + j] - sums[i]) * _inversePivots[j];
            }
        }
    }

    /// <summary>Removes a row and its column, by Givens rotations.</summary>
    [MethodImpl(Simd.Hot)]
    public void Remove(int index)
    {
        var rows = _rows.Span;
        for (int i = index + 1; i < Count; i++)
        {
            Span<double> row = rows.Slice(i * _stride, _stride),
                above = rows.Slice((i - 1) * _stride, _stride);
            row[..index].CopyTo(above);
            double spare = row[index];
            for (int j = index + 1; j < i; j++)
                (above[j - 1], spare) = (_cosines[j] * row[j] + _sines[j] * spare, _cosines[j] * spare - _sines[j] * row[j]);

            double pivot = 1 / _inversePivots[i],
                inverse = 1 / Math.Sqrt(pivot * pivot + spare * spare);
            (_cosines[i], _sines[i], _inversePivots[i - 1]) = (pivot * inverse, spare * inverse, inverse);
        }

        Count--;
    }

    /// <summary>x ← L⁻¹x, and the same for a second vector if there is one, while each row of L is in the cache.</summary>
    [MethodImpl(Simd.Hot)]
    public void SolveLower(Span<double> x, Span<double> second = default)
    {
        for (int first = 0; first < Count; first += 4)
        {
            SubstituteFour(first, x);
            if (!second.IsEmpty)
                SubstituteFour(first, second);
        }
    }

    /// <summary>x ← L⁻ᵀx.</summary>
    [MethodImpl(Simd.Hot)]
    public void SolveUpper(Span<double> x)
    {
        var rows = _rows.Span;
        for (int first = (Count - 1) & ~3; first >= 0; first -= 4)
        {
            int block = Math.Min(4, Count - first),
                done = first & ~7;
            InlineArray4<int> indices = default;
            InlineArray4<double> factors = default;
            for (int i = first + block - 1; i >= first; i--)
            {
                double value = x[i] *= _inversePivots[i];
                (indices[i - first], factors[i - first]) = (i - first, -value);
                for (int j = done; j < i; j++)
                    x[j] -= rows[i * _stride + j] * value;
            }

            PanelKernels.AddFour(new Panel(rows[(first * _stride)..], block, done, _stride), indices, factors, x);
        }
    }

    /// <summary>x ← (LLᵀ)⁻¹x.</summary>
    public void Solve(Span<double> x)
    {
        SolveLower(x);
        SolveUpper(x);
    }

    /// <summary>What is left of a diagonal entry once the rows before it have taken their part.</summary>
    public double SquaredPivot(int index) => 1 / (_inversePivots[index] * _inversePivots[index]);

    public void Dispose()
    {
        _rows.Dispose();
        (Count, _stride) = (0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubstituteFour(int first, Span<double> x)
    {
        var rows = _rows.Span;
        int block = Math.Min(4, Count - first),
            done = first & ~7;
        var sums = PanelKernels.FourDots(new Panel(rows[(first * _stride)..], block, done, _stride), x);
        for (int i = first; i < first + block; i++)
        {
            double rest = x[i] - sums[i - first];
            for (int j = done; j < i; j++)
                rest -= rows[i * _stride + j] * x[j];
            x[i] = rest * _inversePivots[i];
        }
    }

    /// <summary>Takes four finished rows at a time out of four pending ones, and returns how many it has taken.</summary>
    [MethodImpl(Simd.Hot)]
    private int EliminateByFours(Span<double> pending)
    {
        var rows = _rows.Span;
        int done = Simd.IsUniform ? 0 : Count & ~3;
        for (int first = 0; first < done; first += 4)
        {
            var finished = rows[(first * _stride)..];
            var sums = GramKernels.SixteenDots(
                new Panel(pending, 4, first, _stride).Four(0),
                new Panel(finished, 4, first, _stride).Four(0),
                first
            );
            for (int j = 0; j < 4; j++)
            {
                for (int i = 0; i < 4; i++)
                {
                    double rest = pending[i * _stride + first + j] - sums[4 * i + j];
                    for (int k = first; k < first + j; k++)
                        rest -= pending[i * _stride + k] * finished[j * _stride + k];
                    pending[i * _stride + first + j] = rest * _inversePivots[first + j];
                }
            }
        }

        return done;
    }

    private void Finish(int index, Span<double> row) =>
        _inversePivots[index] = 1 / Math.Sqrt(Math.Max(row[index] - Vectors.Dot(row[..index], row), PivotFloor * row[index]));
}
