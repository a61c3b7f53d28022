using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A matrix B made of columns that stand elsewhere, listed by rising index. Every product adds to its result.</summary>
internal abstract class ColumnList(int rows)
{
    private ScaledColumn[] _columns = [];

    public int Rows => rows;

    public int Count { get; private set; }

    public ArraySegment<ScaledColumn> Columns => new(_columns, 0, Count);

    /// <summary>How many numbers a product reads.</summary>
    public abstract long Entries { get; }

    public void Append(ScaledColumn column) => Vectors.Reserve(ref _columns, ++Count)[^1] = column;

    public void Clear() => Count = 0;

    /// <summary>Gives each column its new index, and drops those whose new index is negative.</summary>
    [MethodImpl(Simd.Hot)]
    public void Renumber(ReadOnlySpan<int> indices, Action<ScaledColumn>? onDrop = null)
    {
        int kept = 0;
        foreach (var column in _columns.AsSpan(0, Count))
        {
            if (indices[column.Index] >= 0)
                _columns[kept++] = column with { Index = indices[column.Index] };
            else
                onDrop?.Invoke(column);
        }

        Count = kept;
    }

    public void Scale(double factor)
    {
        foreach (ref var column in _columns.AsSpan(0, Count))
            column = column with { Factor = column.Factor * factor };
    }

    /// <summary>Adds B·weights.</summary>
    public abstract void AddCombination(ReadOnlySpan<double> weights, Span<double> scores);

    /// <summary>Adds Bᵀr, in the entries from <paramref name="first"/> on.</summary>
    public abstract void AddDots(ReadOnlySpan<double> r, Span<double> result, int first = 0);

    /// <summary>Adds the diagonal of BᵀDB.</summary>
    public abstract void AddSquares(ReadOnlySpan<double> d, Span<double> result);

    /// <summary>Adds the lower triangle of LᵀDB, in the rows from <paramref name="first"/> on. This form takes a product a row.</summary>
    public virtual void AddGram(ColumnList left, ReadOnlySpan<double> d, SymmetricMatrix gram, int first)
    {
        using var weighted = new Scratch(rows);
        using var products = new Scratch(gram.Size);
        foreach (var column in left.From(first))
        {
            left.Read(column, weighted.Span);
            Vectors.Multiply(weighted.Span, d, weighted.Span);
            products.Span.Clear();
            AddDots(weighted.Span, products.Span);
            Vectors.AddScaled(gram.Row(column.Index), column.Factor, products.Span[..(column.Index + 1)]);
        }
    }

    /// <summary>The columns whose index is at least this.</summary>
    public ArraySegment<ScaledColumn> From(int first)
    {
        int start = first > 0 ? Count : 0;
        while (start > 0 && _columns[start - 1].Index >= first)
            start--;
        return Columns[start..];
    }

    /// <summary>Writes out a column, without its factor.</summary>
    protected abstract void Read(ScaledColumn column, Span<double> result);
}
