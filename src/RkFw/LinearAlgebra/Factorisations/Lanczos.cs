namespace RkFw;

/// <summary>result ← Mv, for a symmetric M.</summary>
internal delegate void Product(ReadOnlySpan<double> v, Span<double> result);

/// <summary>Finds the largest eigenvalue of a symmetric matrix from products alone. Each call starts from the last call's vector.</summary>
internal sealed class Lanczos(int size, Product multiply, int mostVectors = 128, int restarts = 20)
{
    private const double Precision = 1e-11;

    /// <summary>The last vector may be an eigenvector of the new matrix too, and no longer the top one, so noise is mixed in.</summary>
    private const double NoiseShare = 0.1;

    private readonly Tridiagonal _projection = new(Math.Min(size, mostVectors));
    private readonly double[] _basis = new double[checked(Math.Min(size, mostVectors) * size)],
        _next = new double[size],
        _overlaps = new double[mostVectors];
    private readonly Random _noise = new(1);

    /// <summary>The unit eigenvector last found.</summary>
    public double[] Vector { get; } = new double[size];

    /// <summary>
    /// The Rayleigh quotient θ of <see cref="Vector"/>, and the residual ‖Mv − θv‖: some eigenvalue lies that close to θ.
    /// </summary>
    /// <param name="goodEnough">The residual at which to stop early, given θ.</param>
    public (double Value, double Residual) Largest(Func<double, double> goodEnough)
    {
        foreach (ref double entry in _next.AsSpan())
            entry = _noise.NextDouble() - 0.5;
        Vectors.Normalise(_next);
        Vectors.AddScaled(Vector, NoiseShare, _next);

        for (int round = 1; ; round++)
        {
            if (Expand(goodEnough, out double value, out double residual) || round == restarts)
                return (value, residual);
        }
    }

    private bool Expand(Func<double, double> goodEnough, out double value, out double residual)
    {
        Vectors.Normalise(Vector);
        Vector.CopyTo(_next, 0);
        double scale = 0;
        for (int j = 0; ; j++)
        {
            var basis = new Panel(_basis, j + 1, size, size);
            _next.CopyTo(_basis, j * size);
            multiply(basis[j], _next);

            // The three-term recurrence first; one sweep over the whole basis then removes what rounding left.
            double diagonal = Orthogonalise(basis.Take(Math.Max(0, j - 1), Math.Min(2, j + 1))) + Orthogonalise(basis);
            double beside = Vectors.Normalise(_next);
            _projection.Set(j, diagonal, beside);
            scale = Math.Max(scale, Math.Abs(diagonal) + beside);

            bool last = j + 1 == _projection.Capacity,
                exhausted = j + 1 == size || beside <= 1e-14 * scale;
            if (!last && !exhausted && (j < 7 || j % 4 != 3))
                continue;

            var coordinates = _projection.Largest(j + 1, out value);
            residual = beside * Math.Abs(coordinates[j]);
            bool done = exhausted || residual <= Math.Max(Precision * scale, goodEnough(value));
            if (done || last)
            {
                Array.Clear(Vector);
                basis.AddCombination(coordinates, Vector);
                Vectors.Normalise(Vector);
                return done;
            }
        }
    }

    /// <summary>Removes the next vector's parts along these, and returns its part along the last.</summary>
    private double Orthogonalise(Panel basis)
    {
        var overlaps = _overlaps.AsSpan(0, basis.Count);
        basis.RemoveFrom(_next, overlaps);
        return -overlaps[^1];
    }
}
