using System.Numerics;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>How <see cref="PairProducts{T}"/> lays out its sums.</summary>
internal static class PairProducts
{
    /// <summary>The sums of one pair (k, l): one for each pair of so many columns, and up to three more, which stay 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Width(int columns) => (columns * (columns + 1) / 2 + 3) & ~3;
}

/// <summary>
/// Σ aᵢaⱼbₖbₗ over some rows, for all i ≥ j and k > l, as one product of the pairs of a's columns with the pairs of b's. Each block of rows
/// is summed in floats or in doubles, and the blocks in doubles.
/// </summary>
internal sealed class PairProducts<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Stride = TwelveDots.Stride;

    /// <summary>The pairs of b's columns that a thread takes at a time. They stay in the first-level cache.</summary>
    private const int Group = 9;

    /// <summary>Fewer multiplications than this are over before another thread would start.</summary>
    private const int WorthSharing = 200_000;

    private readonly RowBlock<T> _block;
    private readonly (int K, int L)[] _rightPairs;
    private readonly AlignedBuffer _leftPairs = new();
    private readonly double[] _sums;

    private PairProducts(RowBlock<T> block, double[] sums)
    {
        (_block, _sums) = (block, sums);
        _rightPairs = [.. Enumerable.Range(0, block.RightColumns).SelectMany(k => Enumerable.Range(0, k).Select(l => (k, l)))];
        _leftPairs.Reserve(PairProducts.Width(block.LeftColumns) * Stride * Vector<double>.Count).Clear();
    }

    /// <summary>Adds the sums of each pair (k, l) where a symmetric matrix has that entry, in the order in which one has (i, j).</summary>
    /// <param name="block">Where a and b are read into.</param>
    /// <param name="rightFactors">What b's entries in each chosen row are multiplied by.</param>
    /// <param name="rows">The chosen rows.</param>
    /// <param name="sums">Where to add.</param>
    public static void Add(RowBlock<T> block, double[] rightFactors, int[] rows, double[] sums)
    {
        using var products = new PairProducts<T>(block, sums);
        int height = RowBlock<T>.Height;
        for (int first = 0; first < rows.Length; first += height)
        {
            int count = Math.Min(height, rows.Length - first),
                vectors = (count + Vector<T>.Count - 1) / Vector<T>.Count;
            block.Read(rows.AsSpan(first, count), rightFactors.AsSpan(first, count));
            products.MultiplyLeft(vectors);
            int groups = (products._rightPairs.Length + Group - 1) / Group;
            Workers.For(groups, group => products.AddGroup(Group * group, vectors), share: (long)sums.Length * count > WorthSharing);
        }
    }

    public void Dispose() => _leftPairs.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(ReadOnlySpan<Vector<T>> a, ReadOnlySpan<Vector<T>> b, Span<Vector<T>> product)
    {
        for (int i = 0; i < product.Length; i++)
            product[i] = a[i] * b[i];
    }

    [MethodImpl(Simd.Hot)]
    private void MultiplyLeft(int vectors)
    {
        var pairs = _leftPairs.Span;
        for (int i = 0; i < _block.LeftColumns; i++)
        {
            for (int j = 0; j <= i; j++)
                Multiply(_block.Left(i), _block.Left(j), RowBlock<T>.Column(pairs, SymmetricMatrix.Index(i, j))[..vectors]);
        }
    }

    /// <summary>Adds the block's rows to the sums of a group of b's pairs.</summary>
    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    private void AddGroup(int firstPair, int vectors)
    {
        var pairs = _rightPairs.AsSpan(firstPair, Math.Min(Group, _rightPairs.Length - firstPair));
        Span<double> leftPairs = _leftPairs.Span,
            own = Simd.Aligned(stackalloc double[Group * Stride * Vector<double>.Count + 7]);
        for (int p = 0; p < Group; p++)
        {
            var (k, l) = pairs[Math.Min(p, pairs.Length - 1)];
            Multiply(_block.Right(k), _block.Right(l), RowBlock<T>.Column(own, p)[..vectors]);
        }

        // The kernel takes three pairs at a time, and the sums of any past the last are thrown away.
        int width = PairProducts.Width(_block.LeftColumns);
        Span<double> unwanted = stackalloc double[4];
        unwanted.Clear();
        Span<int> starts = stackalloc int[pairs.Length];
        for (int p = 0; p < pairs.Length; p++)
            starts[p] = SymmetricMatrix.Index(pairs[p].K, pairs[p].L) * width;

        for (int j = 0; j < width; j += 4)
        {
            ref var four = ref RowBlock<T>.Column(leftPairs, j)[0];
            for (int p = 0; p < starts.Length; p += 3)
            {
                ref double second = ref p + 1 < starts.Length ? ref _sums[starts[p + 1] + j] : ref unwanted[0],
                    third = ref p + 2 < starts.Length ? ref _sums[starts[p + 2] + j] : ref unwanted[0];
                TwelveDots.Add(ref RowBlock<T>.Column(own, p)[0], ref four, vectors, ref _sums[starts[p] + j], ref second, ref third);
            }
        }
    }
}
