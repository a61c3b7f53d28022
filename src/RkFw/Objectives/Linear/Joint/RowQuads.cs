using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>Turns the scores of a quad's four rows, in place, into what is to be summed back. Returns their part of a total.</summary>
internal delegate double QuadMap<T>(int quad, Span<T> scores);

/// <summary>
/// A model's rows that have weight, standardised and four at a time, with a last column of ones. A sweep computes Aᵀ map(A × table)
/// while four rows' scores are in the cache, so that no array of rows × classes passes through memory.
/// </summary>
/// <remarks>A table holds <see cref="Width"/> numbers for each column: one a class, and then zeros. A block is two vectors of classes.</remarks>
internal sealed class RowQuads
{
    /// <summary>Each part sums into a table of its own. Their number depends on the data alone, so that sums round alike on any number of threads.</summary>
    private const int MostParts = 8;

    /// <summary>A part sweeps at least this many columns of quads for each of its table, which then costs little to add up.</summary>
    private const int LeastPart = 32;

    private readonly int[] _columns,
        _everyColumn,
        _starts;

    public RowQuads(LinearModel model)
    {
        var features = model.Features;
        Rows =
        [
            .. Enumerable.Range(0, features.Matrix.Rows).Where(row => model.Rows.Weights[row] > 0).OrderBy(row => model.Loss.Targets[row]),
        ];
        // With an odd number of blocks, a table's columns fall into different sets of the cache.
        Width = ((features.Outputs + Block - 1) / Block | 1) * Block;
        (Units, Centres) = (new double[features.Count], new double[features.Count]);
        int[][] quads = [.. Rows.Chunk(4)];
        var lists = Array.ConvertAll(quads, _ => new List<(int Column, InlineArray4<double> Entries)>());
        for (int j = 0; j <= features.Count; j++)
        {
            double[] column = j < features.Count ? Standardise(features, j) : model.Terms[0].Entries;
            for (int q = 0; q < quads.Length; q++)
            {
                InlineArray4<double> entries = default;
                for (int i = 0; i < quads[q].Length; i++)
                    entries[i] = column[quads[q][i]];
                if (((ReadOnlySpan<double>)entries).ContainsAnyExcept(0.0))
                    lists[q].Add((j, entries));
            }
        }

        _everyColumn = [.. Enumerable.Range(0, features.Count + 1)];
        _starts = new int[quads.Length + 1];
        for (int q = 0; q < quads.Length; q++)
            _starts[q + 1] = _starts[q] + lists[q].Count;
        _columns = [.. lists.SelectMany(list => list).Select(each => each.Column)];
        Entries = new double[4 * _columns.Length];
        foreach (var (at, (_, entries)) in lists.SelectMany(list => list).Index())
            ((ReadOnlySpan<double>)entries).CopyTo(Entries.AsSpan(4 * at));
    }

    /// <summary>The classes of a block of floats.</summary>
    public static int Block => 2 * Vector<float>.Count;

    /// <summary>The row of the matrix at each place. Rows of a class stand together, as they have the same rivals.</summary>
    public int[] Rows { get; }

    /// <summary>The number of classes, rounded up to whole blocks.</summary>
    public int Width { get; }

    /// <summary>A feature is its unit times its standardised column, plus its centre.</summary>
    public double[] Units { get; }

    /// <inheritdoc cref="Units"/>
    public double[] Centres { get; }

    /// <summary>Four for each column that a quad uses.</summary>
    public double[] Entries { get; }

    /// <summary>sums ← Aᵀ map(A × table) over this process's rows. Returns the map's total.</summary>
    /// <param name="entries"><see cref="Entries"/>, in any precision or to any power.</param>
    /// <param name="table">Null if the map needs no scores.</param>
    /// <param name="kept">The classes that each quad takes, in whole blocks; null for all.</param>
    /// <param name="map">Threads call it at once, for different quads.</param>
    /// <param name="sums">A table.</param>
    public double Sweep<T>(T[] entries, T[]? table, int[]?[]? kept, QuadMap<T> map, double[] sums)
        where T : unmanaged, INumber<T>
    {
        int parts = Math.Clamp(_columns.Length / (Units.Length + 1) / LeastPart, 1, MostParts),
            length = 2 * sums.Length + 4 * Width;
        double[][] rooms = [.. Enumerable.Range(0, parts).Select(_ => Pool.Rent(length + 7))];
        double[] totals = new double[parts];
        Workers.For(parts, part =>
            totals[part] = SweepPart(entries, table, kept, map, Workers.Share(_starts.Length - 1, part, parts, 1), rooms[part])
        );
        Array.Clear(sums);
        foreach (double[] room in rooms)
        {
            var partial = MemoryMarshal.Cast<double, T>(room.AsSpan());
            for (int i = 0; i < sums.Length; i++)
                sums[i] += double.CreateTruncating(partial[i]);
            Pool.Return(room);
        }

        return totals.Sum();
    }

    /// <summary>The four rows' scores, two vectors of classes at a time.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Combine<T>(ReadOnlySpan<int> columns, ref T entries, ref T table, ref T scores, nuint width)
    {
        for (nuint k = 0; k < width; k += 2 * (nuint)Vector<T>.Count)
        {
            Vector<T> zero = default;
            var (a0, a1, b0, b1, c0, c1, d0, d1) = (zero, zero, zero, zero, zero, zero, zero, zero);
            ref T entry = ref entries;
            foreach (int column in columns)
            {
                ref T weights = ref Unsafe.Add(ref table, (nuint)column * width + k);
                var (first, second) = Load(ref weights);
                Vector<T> factor = new(entry);
                (a0, a1) = (MultiplyAdd(factor, first, a0), MultiplyAdd(factor, second, a1));
                factor = new(Unsafe.Add(ref entry, 1));
                (b0, b1) = (MultiplyAdd(factor, first, b0), MultiplyAdd(factor, second, b1));
                factor = new(Unsafe.Add(ref entry, 2));
                (c0, c1) = (MultiplyAdd(factor, first, c0), MultiplyAdd(factor, second, c1));
                factor = new(Unsafe.Add(ref entry, 3));
                (d0, d1) = (MultiplyAdd(factor, first, d0), MultiplyAdd(factor, second, d1));
                entry = ref Unsafe.Add(ref entry, 4);
            }

            Store(a0, a1, ref Unsafe.Add(ref scores, k));
            Store(b0, b1, ref Unsafe.Add(ref scores, width + k));
            Store(c0, c1, ref Unsafe.Add(ref scores, 2 * width + k));
            Store(d0, d1, ref Unsafe.Add(ref scores, 3 * width + k));
        }
    }

    /// <summary>The transpose of <see cref="Combine"/>, added to the sums.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Spread<T>(ReadOnlySpan<int> columns, ref T entries, ref T rows, ref T sums, nuint width)
    {
        for (nuint k = 0; k < width; k += 2 * (nuint)Vector<T>.Count)
        {
            var (a0, a1) = Load(ref Unsafe.Add(ref rows, k));
            var (b0, b1) = Load(ref Unsafe.Add(ref rows, width + k));
            var (c0, c1) = Load(ref Unsafe.Add(ref rows, 2 * width + k));
            var (d0, d1) = Load(ref Unsafe.Add(ref rows, 3 * width + k));
            ref T entry = ref entries;
            foreach (int column in columns)
            {
                ref T sum = ref Unsafe.Add(ref sums, (nuint)column * width + k);
                var (first, second) = Load(ref sum);
                Vector<T> factor = new(entry);
                (first, second) = (MultiplyAdd(factor, a0, first), MultiplyAdd(factor, a1, second));
                factor = new(Unsafe.Add(ref entry, 1));
                (first, second) = (MultiplyAdd(factor, b0, first), MultiplyAdd(factor, b1, second));
                factor = new(Unsafe.Add(ref entry, 2));
                (first, second) = (MultiplyAdd(factor, c0, first), MultiplyAdd(factor, c1, second));
                factor = new(Unsafe.Add(ref entry, 3));
                Store(MultiplyAdd(factor, d0, first), MultiplyAdd(factor, d1, second), ref sum);
                entry = ref Unsafe.Add(ref entry, 4);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> MultiplyAdd<T>(Vector<T> a, Vector<T> b, Vector<T> c) =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<T>, Vector<T>) Load<T>(ref T source) =>
        (Vector.LoadUnsafe(ref source), Vector.LoadUnsafe(ref source, (nuint)Vector<T>.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(Vector<T> first, Vector<T> second, ref T destination)
    {
        first.StoreUnsafe(ref destination);
        second.StoreUnsafe(ref destination, (nuint)Vector<T>.Count);
    }

    /// <summary>Leaves the part's sums at the start of its room.</summary>
    [MethodImpl(Simd.Hot)]
    private double SweepPart<T>(T[] entries, T[]? table, int[]?[]? kept, QuadMap<T> map, (int Start, int Length) quads, double[] room)
        where T : unmanaged, INumber<T>
    {
        var all = MemoryMarshal.Cast<double, T>(Simd.Aligned(room));
        int size = _everyColumn.Length * Width;
        var sums = all[..size];
        Span<T> narrow = all.Slice(size, size),
            scores = all.Slice(2 * size, 4 * Width);
        all[..(2 * size + 4 * Width)].Clear();
        double total = 0;
        for (int q = quads.Start; q < quads.Start + quads.Length; q++)
        {
            ReadOnlySpan<int> columns = _columns.AsSpan(_starts[q].._starts[q + 1]);
            ref T own = ref entries[4 * _starts[q]];
            if (kept?[q] is not { } classes)
            {
                if (table is not null)
                    Combine(columns, ref own, ref table[0], ref scores[0], (nuint)Width);
                total += map(q, scores);
                Spread(columns, ref own, ref scores[0], ref sums[0], (nuint)Width);
                continue;
            }

            // The kernels work on a narrow table of the quad's own columns and classes.
            var places = _everyColumn.AsSpan(0, columns.Length);
            if (table is not null)
            {
                Gather<T>(table, columns, classes, narrow);
                Combine(places, ref own, ref narrow[0], ref scores[0], (nuint)classes.Length);
            }

            total += map(q, scores[..(4 * classes.Length)]);
            narrow[..(columns.Length * classes.Length)].Clear();
            Spread(places, ref own, ref scores[0], ref narrow[0], (nuint)classes.Length);
            Scatter<T>(narrow, columns, classes, sums);
        }

        sums.CopyTo(MemoryMarshal.Cast<double, T>(room.AsSpan()));
        return total;
    }

    [MethodImpl(Simd.Hot)]
    private void Gather<T>(ReadOnlySpan<T> table, ReadOnlySpan<int> columns, int[] classes, Span<T> narrow)
    {
        for (int e = 0; e < columns.Length; e++)
        {
            ref T from = ref MemoryMarshal.GetReference(table.Slice(columns[e] * Width, Width));
            var to = narrow.Slice(e * classes.Length, classes.Length);
            for (int m = 0; m < to.Length; m++)
                to[m] = Unsafe.Add(ref from, (uint)classes[m]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Scatter<T>(ReadOnlySpan<T> narrow, ReadOnlySpan<int> columns, int[] classes, Span<T> sums)
        where T : INumber<T>
    {
        for (int e = 0; e < columns.Length; e++)
        {
            var from = narrow.Slice(e * classes.Length, classes.Length);
            ref T to = ref MemoryMarshal.GetReference(sums.Slice(columns[e] * Width, Width));
            for (int m = 0; m < from.Length; m++)
                Unsafe.Add(ref to, (uint)classes[m]) += from[m];
        }
    }

    /// <summary>A column is centred only if its mean outweighs its deviation, which leaves a sparse one sparse.</summary>
    private double[] Standardise(Features features, int j)
    {
        int column = features.ColumnOf(j);
        double[]? copy = features.CopyOf(j);
        double deviation = features.Moments!.Deviations[column],
            mean = copy is null ? features.Moments.Means[column] : 0,
            centre = Math.Abs(mean) > deviation ? mean : 0;
        (Units[j], Centres[j]) = (features.Scale(j) * deviation, features.Scale(j) * centre);
        return Array.ConvertAll(copy ?? features.Matrix.CopyColumn(column), entry => Units[j] > 0 ? (entry - centre) / deviation : 0);
    }
}
