namespace RkFw;

/// <summary>Doubles borrowed from the pool for the length of a call. They hold anything.</summary>
internal readonly ref struct Scratch(int length)
{
    private readonly double[] _array = length == 0 ? [] : Pool.Rent(length);

    public Span<double> Span => _array.AsSpan(0, length);

    public void Dispose() => Pool.Return(_array);
}
