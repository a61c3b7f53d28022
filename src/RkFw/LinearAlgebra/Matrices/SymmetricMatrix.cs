using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A symmetric matrix as its lower triangle, row after row, so that it grows without moving.</summary>
internal sealed class SymmetricMatrix : IDisposable
{
    private readonly AlignedBuffer _entries = new();

    public int Size { get; private set; }

    public ReadOnlySpan<double> Entries => _entries.Span;

    public double this[int i, int j] => Entries[Index(i, j)];

    /// <summary>Where an entry stands in <see cref="Entries"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int i, int j) => Offset(Math.Max(i, j)) + Math.Min(i, j);

    /// <summary>Row i up to and with the diagonal.</summary>
    public Span<double> Row(int i) => _entries.Span.Slice(Offset(i), i + 1);

    /// <summary>The rows from <paramref name="first"/> on, end to end.</summary>
    public Span<double> RowsFrom(int first) => _entries.Span[Offset(first)..Offset(Size)];

    /// <summary>Writes out both triangles.</summary>
    [MethodImpl(Simd.Hot)]
    public DenseMatrix ToDense()
    {
        const int Tile = 32;
        double[] whole = GC.AllocateUninitializedArray<double>(Size * Size);
        for (int i = 0; i < Size; i++)
            Row(i).CopyTo(whole.AsSpan(i * Size));
        for (int top = 0; top < Size; top += Tile)
        {
            for (int j = 0; j < Math.Min(Size, top + Tile); j++)
            {
                for (int i = Math.Max(top, j + 1); i < Math.Min(Size, top + Tile); i++)
                    whole[j * Size + i] = whole[i * Size + j];
            }
        }

        return DenseMatrix.FromColumnMajor(whole, Size, Size);
    }

    /// <summary>Drops the last rows, or adds rows of zeros.</summary>
    public void Resize(int size)
    {
        if (size > Size)
            _entries.Reserve(Offset(size), Offset(Size))[Offset(Size)..].Clear();
        Size = size;
    }

    /// <summary>Keeps the rows and columns at these rising indices, as far as it has them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Retain(ReadOnlySpan<int> kept)
    {
        int size = 0;
        for (; size < kept.Length && kept[size] < Size; size++)
        {
            if (kept[size] == size)
                continue;
            Span<double> from = Row(kept[size]),
                to = Row(size);
            for (int j = 0; j < to.Length; j++)
                to[j] = from[kept[j]];
        }

        Size = size;
    }

    /// <summary>result ← result + Mx.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddProduct(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < Size; i++)
        {
            result[i] += Vectors.Dot(Row(i), x);
            if (x[i] != 0)
                Vectors.AddScaled(result[..i], x[i], Row(i)[..i]);
        }
    }

    public void Dispose() => _entries.Dispose();

    private static int Offset(int row) => (row * (row + 1)) >> 1;
}
