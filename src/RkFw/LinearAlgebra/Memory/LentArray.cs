namespace RkFw;

/// <summary>
/// An array of an exact length that starts as zeros. It is borrowed at its first use, and once it is handed back the next solve can have
/// it. Fresh memory would cost that solve a page fault for every 512 entries.
/// </summary>
internal sealed class LentArray(int length) : IDisposable
{
    private double[]? _array;

    public double[] Array => _array ??= Pool.RentZeros(length);

    public void Dispose()
    {
        if (_array is not null)
            Pool.Abandon(_array);
        _array = null;
    }
}
