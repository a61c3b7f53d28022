using System.Buffers;

namespace RkFw;

/// <summary>Doubles borrowed from the shared pool for the length of a call. They hold anything.</summary>
internal readonly ref struct Scratch(int length)
{
    private readonly double[] _array = ArrayPool<double>.Shared.Rent(length);

    public Span<double> Span => _array.AsSpan(0, length);

    public void Dispose() => ArrayPool<double>.Shared.Return(_array);
}
