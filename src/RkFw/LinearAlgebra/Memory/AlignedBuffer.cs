namespace RkFw;

/// <summary>A pooled, growing run of doubles that starts on a cache line. New entries hold anything.</summary>
internal sealed class AlignedBuffer : IDisposable
{
    private double[] _array = [];
    private int _start;

    public Span<double> Span => _array.AsSpan(_start);

    /// <summary>Makes room for <paramref name="length"/> entries, keeping the first <paramref name="kept"/>.</summary>
    public Span<double> Reserve(int length, int kept = 0)
    {
        if (_array.Length - _start < length)
        {
            double[] larger = Pool.Rent(checked(length + kept / 2 + 7));
            int start = larger.Length - Simd.Aligned(larger).Length;
            Span[..kept].CopyTo(larger.AsSpan(start));
            Dispose();
            (_array, _start) = (larger, start);
        }

        return Span[..length];
    }

    public void Dispose()
    {
        Pool.Return(_array);
        (_array, _start) = ([], 0);
    }
}
