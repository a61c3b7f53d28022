using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Equally spaced vectors in one span: the columns of a column-major matrix, or the rows of a row-major one.</summary>
internal readonly unsafe ref struct Panel(ReadOnlySpan<double> values, int count, int length, int stride)
{
    /// <summary>Up to this many entries, setting up a job for the threads would be much of a product's time.</summary>
    private const int MostTiny = 2048;

    private readonly ReadOnlySpan<double> _values = values;

    public int Count { get; } = count;

    public int Length { get; } = length;

    private int Stride { get; } = stride;

    private int Quarter => (Count + 3) / 4;

    private bool IsTiny => (long)Count * Length <= MostTiny;

    public ReadOnlySpan<double> this[int index] => _values.Slice(index * Stride, Length);

    public Panel Take(int start, int vectors) => new(vectors == 0 ? [] : _values[(start * Stride)..], vectors, Length, Stride);

    /// <summary>The same stretch of every vector.</summary>
    private Panel Stretch(int start, int entries) => new(Count == 0 ? [] : _values[start..], Count, entries, Stride);

    /// <summary>The vector at an index, or the last one, which lets a kernel for four cover a ragged end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Start(int index) => ref Simd.Start(this[Math.Min(index, Count - 1)], Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourVectors<double> Four(int first) => Four(first, first + 1, first + 2, first + 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourVectors<double> Four(int a, int b, int c, int d) => new(ref Start(a), ref Start(b), ref Start(c), ref Start(d));

    /// <summary>resultⱼ = vectorⱼ · v.</summary>
    public void Dots(ReadOnlySpan<double> v, Span<double> result)
    {
        if (IsTiny)
        {
            DotsAlone(v, result);
            return;
        }

        int chunks = Workers.Chunks((long)Count * Length, Count / 4);
        fixed (
            double* values = _values,
                read = v,
                written = result
        )
        {
            Workers.For(chunks, new DotsJob(new(values, this), new(read, v.Length), new(written, result.Length), chunks));
        }
    }

    /// <summary>result ← result + Σ weightⱼ vectorⱼ. Vectors of weight 0 are not read.</summary>
    public void AddCombination(ReadOnlySpan<double> weights, Span<double> result)
    {
        if (IsTiny)
        {
            AddCombinationAlone(weights, result);
            return;
        }

        long used = Vectors.CountNonZero(weights[..Count]);
        int chunks = Workers.Stretches(used, Length);
        fixed (
            double* values = _values,
                read = weights,
                written = result
        )
        {
            Workers.For(chunks, new CombinationJob(new(values, this), new(read, weights.Length), new(written, result.Length), chunks));
        }
    }

    /// <summary>The same on this thread alone.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddCombinationAlone(ReadOnlySpan<double> weights, Span<double> result)
    {
        InlineArray4<int> indices = default;
        InlineArray4<double> factors = default;
        int held = 0;
        for (int j = 0; j < Count; j = Vectors.SkipSmaller(weights[..Count], j + 1, double.Epsilon))
        {
            (indices[held], factors[held]) = (j, weights[j]);
            held += weights[j] != 0 ? 1 : 0;
            if (held == 4)
            {
                PanelKernels.AddFour(this, indices, factors, result);
                held = 0;
            }
        }

        if (held == 0)
            return;

        for (; held < 4; held++)
            (indices[held], factors[held]) = (indices[0], 0);
        PanelKernels.AddFour(this, indices, factors, result);
    }

    /// <summary>Takes out of v its parts along these orthonormal vectors, and writes the multiple of each that it added.</summary>
    public void RemoveFrom(Span<double> v, Span<double> added)
    {
        Dots(v, added);
        TensorPrimitives.Negate(added, added);
        AddCombination(added, v);
    }

    /// <summary>result ← Σ (vectorⱼ · v) vectorⱼ, reading each vector from memory once.</summary>
    public void GramProduct(ReadOnlySpan<double> v, Span<double> result)
    {
        // The parts depend on the size alone, so that the sums round the same way on any number of threads.
        int parts =
            (long)Count * Length < 100_000 ? 1
            : (long)Count * Length < 4_000_000 ? 2
            : 16;
        using var partials = new Scratch(parts * Length);
        fixed (
            double* values = _values,
                read = v,
                written = partials.Span
        )
        {
            Workers.For(parts, new GramProductJob(new(values, this), new(read, v.Length), new(written, parts * Length), parts));
        }

        result.Clear();
        for (int part = 0; part < parts; part++)
            Vectors.AddScaled(result, 1, partials.Span.Slice(part * Length, Length));
    }

    [MethodImpl(Simd.Hot)]
    private void DotsAlone(ReadOnlySpan<double> v, Span<double> result)
    {
        int quarter = Quarter;
        for (int offset = 0; offset < quarter; offset++)
        {
            var four = OneOfEachQuarter(offset);
            var sums = PanelKernels.FourDots(four, v);
            for (int i = 0; i < four.Count; i++)
                result[offset + i * quarter] = sums[i];
        }
    }

    /// <summary>Up to four vectors. At rising offsets they make four unbroken streams, which is what memory serves best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Panel OneOfEachQuarter(int offset)
    {
        int vectors = 1;
        while (offset + vectors * Quarter < Count)
            vectors++;
        return new(_values[(offset * Stride)..], vectors, Length, Quarter * Stride);
    }

    private readonly struct PinnedPanel(double* first, Panel panel)
    {
        private readonly Pinned _values = new(first, panel._values.Length);
        private readonly (int Count, int Length, int Stride) _shape = (panel.Count, panel.Length, panel.Stride);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Panel Open() => new(_values.Span, _shape.Count, _shape.Length, _shape.Stride);
    }

    private readonly struct GramProductJob(PinnedPanel pinned, Pinned v, Pinned partials, int parts) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var panel = pinned.Open();
            var (start, count) = Workers.Share(panel.Count, chunk, parts, 4);
            var sum = partials.Span.Slice(chunk * panel.Length, panel.Length);
            sum.Clear();
            if (count == 0)
                return;

            var share = panel.Take(start, count);
            var held = share.OneOfEachQuarter(0);
            var factors = PanelKernels.FourDots(held, v.Span);
            for (int offset = 1; offset <= share.Quarter; offset++)
            {
                // The last round only has vectors to add, and its dot products go unused.
                var next = offset < share.Quarter ? share.OneOfEachQuarter(offset) : held;
                factors[held.Count..].Clear();
                factors = PanelKernels.AddFourAndDotNext(held, factors, sum, next, v.Span);
                held = next;
            }
        }
    }

    private readonly struct DotsJob(PinnedPanel pinned, Pinned v, Pinned result, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var panel = pinned.Open();
            var (start, count) = Workers.Share(panel.Count, chunk, chunks, 4);

            panel.Take(start, count).DotsAlone(v.Span, result.Span[start..]);
        }
    }

    private readonly struct CombinationJob(PinnedPanel pinned, Pinned weights, Pinned result, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var panel = pinned.Open();
            var (start, length) = Workers.Share(panel.Length, chunk, chunks, 8);
            panel.Stretch(start, length).AddCombinationAlone(weights.Span, result.Span.Slice(start, length));
        }
    }
}
