using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RkFw;

/// <summary>Says what to divide a column by, given what the columns before it have left of its diagonal entry.</summary>
internal interface IPivotRule
{
    double InversePivot(int k, double pivot);
}

/// <summary>
/// Up-looking elimination of eight rows of a sparse factor at once, one in each lane of a vector. Neighbouring rows mostly meet the same
/// columns, so each of those is found and read once for all of them.
/// </summary>
internal sealed class RowPanel(SparseTriangle factor, int size)
{
    public const int Height = 8;

    /// <summary>For each column, what is left of its entries in the panel's rows, and a bit for each row whose pattern holds it.</summary>
    private readonly double[] _entries = GC.AllocateArray<double>(Height * size + 7, pinned: true);

    /// <inheritdoc cref="_entries"/>
    private readonly byte[] _lanes = new byte[size];
    private readonly RisingSet.Room _patternRoom = new(size);

    /// <summary>Adds to a row of the panel a column of a matrix, each of whose rows has a place in the factor or else −1.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(int lane, ReadOnlySpan<int> rows, ReadOnlySpan<double> values, ReadOnlySpan<int> places)
    {
        Span<double> entries = Simd.Aligned(_entries);
        Span<byte> lanes = _lanes;
        var pattern = new RisingSet(_patternRoom);
        for (int e = 0; e < rows.Length; e++)
        {
            if (places[rows[e]] is >= 0 and int i)
            {
                entries[Height * i + lane] += values[e];
                lanes[i] |= (byte)(1 << lane);
                pattern.Add(i);
            }
        }
    }

    /// <summary>Appends the loaded rows, which begin at the given one, to the factor's columns, and finds their pivots.</summary>
    [MethodImpl(Simd.Hot)]
    public void Eliminate<TRule>(int first, scoped ref TRule rule)
        where TRule : IPivotRule, allows ref struct
    {
        Span<double> entries = Simd.Aligned(_entries),
            values = factor.Values;
        Span<int> rows = factor.Rows;
        var pattern = new RisingSet(_patternRoom);
        for (int i = pattern.TakeLeast(); i >= 0; i = pattern.TakeLeast())
        {
            ref var column = ref factor.Columns[i];
            var own = entries.Slice(Height * i, Height);
            int lanes = _lanes[i];
            _lanes[i] = 0;
            if (i >= first)
            {
                // Of a column in the panel, only the rows below the diagonal belong to L. The lanes of the others are never read again.
                column.InversePivot = rule.InversePivot(i, own[i - first]);
                lanes &= ~1 << (i - first);
            }

            int end = column.Start + column.Count;
            for (int rest = lanes; rest != 0; rest &= rest - 1)
            {
                int lane = BitOperations.TrailingZeroCount(rest);
                (rows[end], values[end++]) = (first + lane, own[lane] * column.InversePivot);
            }

            column.Count = end - column.Start;
            if (lanes != 0)
            {
                int parent = rows[column.Start];
                _lanes[parent] |= (byte)lanes;
                pattern.Add(parent);
                Subtract(rows[column.Start..end], values[column.Start..end], ref own[0], ref entries[0]);
            }

            own.Clear();
        }
    }

    /// <summary>A factor spends most of its time here. The rows are places that it gave out itself, so they go unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(ReadOnlySpan<int> rows, ReadOnlySpan<double> values, ref double own, ref double entries)
    {
        Vector256<double> low = -Vector256.LoadUnsafe(ref own),
            high = -Vector256.LoadUnsafe(ref own, 4);
        for (int e = 0; e < rows.Length; e++)
        {
            ref double target = ref Unsafe.Add(ref entries, Height * (nint)rows[e]);
            var value = Vector256.Create(values[e]);
            Vector256.MultiplyAddEstimate(value, low, Vector256.LoadUnsafe(ref target)).StoreUnsafe(ref target);
            Vector256.MultiplyAddEstimate(value, high, Vector256.LoadUnsafe(ref target, 4)).StoreUnsafe(ref target, 4);
        }
    }
}
