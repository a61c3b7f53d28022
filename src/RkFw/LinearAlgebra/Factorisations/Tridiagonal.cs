namespace RkFw;

/// <summary>A symmetric tridiagonal matrix T with non-negative entries beside the diagonal, as Lanczos builds it.</summary>
internal sealed class Tridiagonal(int capacity)
{
    private readonly double[] _diagonal = new double[capacity],
        _beside = new double[capacity],
        _pivots = new double[capacity],
        _vector = new double[capacity];

    public int Capacity => capacity;

    public void Set(int row, double diagonal, double toNext) => (_diagonal[row], _beside[row]) = (diagonal, toNext);

    /// <summary>The top eigenvector of the leading block: its value by bisection, then inverse iteration just above it.</summary>
    public ReadOnlySpan<double> Largest(int size, out double value)
    {
        double reach = 1e-100;
        for (int i = 0; i < size; i++)
            reach = Math.Max(reach, Math.Abs(_diagonal[i]) + 2 * _beside[i]);

        double low = -2 * reach,
            high = 2 * reach;
        while (high - low > 1e-15 * reach)
        {
            double middle = (low + high) / 2;
            (low, high) = Factor(size, middle) ? (low, middle) : (middle, high);
        }

        value = high;
        Factor(size, high + 1e-15 * reach);
        var x = _vector.AsSpan(0, size);
        x.Fill(1); // The top eigenvector is positive, so this start is never orthogonal to it.
        for (int round = 0; round < 3; round++)
        {
            for (int i = 1; i < size; i++)
                x[i] += _beside[i - 1] / _pivots[i - 1] * x[i - 1];
            for (int i = size - 1; i >= 0; i--)
                x[i] = (x[i] + (i + 1 < size ? _beside[i] * x[i + 1] : 0)) / _pivots[i];
            Vectors.Normalise(x);
        }

        return x;
    }

    /// <summary>Factors shift·I − T, which succeeds just when the shift is above every eigenvalue.</summary>
    private bool Factor(int size, double shift)
    {
        for (int i = 0; i < size; i++)
        {
            _pivots[i] = shift - _diagonal[i] - (i > 0 ? _beside[i - 1] * _beside[i - 1] / _pivots[i - 1] : 0);
            if (!(_pivots[i] > 0))
                return false;
        }

        return true;
    }
}
