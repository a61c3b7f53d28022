namespace RkFw;

/// <summary>The symmetric positive semidefinite matrices of a given trace, row after row. Its atoms are trace × vvᵀ.</summary>
/// <remarks>The oracle is iterative, with the same guarantee as that of <see cref="NuclearBall"/>.</remarks>
/// <param name="size">The number of rows, and of columns.</param>
/// <param name="trace">What the diagonal sums to.</param>
/// <exception cref="ArgumentOutOfRangeException">The size is not positive, or the trace is negative or not finite.</exception>
public sealed class Spectraplex(int size, double trace = 1) : Region
{
    private readonly int _size = Require.AtLeast(size, 1);
    private readonly double _trace = Require.Size(trace);

    internal override int? Dimension { get; } = Require.Cells(size, size);

    internal override bool HasCheapMembershipTest => false;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) =>
        atom.Workspace.State(this, _size, static (_, size) => new LowestEigenvector(size)).Solve(gradient, _trace, atom);

    // The singular values of a symmetric matrix sum to its trace just when no eigenvalue is negative.
    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        double diagonal = 0,
            margin = Margin * _trace;
        for (int i = 0; i < _size; i++)
        {
            diagonal += x[i * _size + i];
            for (int j = 0; j < i; j++)
            {
                if (Math.Abs(x[i * _size + j] - x[j * _size + i]) > margin)
                    return false;
            }
        }

        return Math.Abs(diagonal - _trace) <= margin && Jacobi.NuclearNorm(x, _size, _size) <= _trace + margin;
    }

    internal override void Start(Atom atom) => atom.Add(0, _trace);

    internal override double[] Centre(int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(e => e % (_size + 1) == 0 ? _trace / _size : 0)];

    internal override SpectralSet NewSpectralSet() => new PositiveSet(_size, _trace);

    private sealed class LowestEigenvector
    {
        private readonly int _size;
        private readonly double[] _matrix;
        private readonly Lanczos _lanczos;
        private readonly Func<double, double> _goodEnough;
        private double _oracleTolerance;

        public LowestEigenvector(int size)
        {
            (_size, _matrix) = (size, new double[size * size]);
            _lanczos = new(size, (v, result) => new Panel(_matrix, size, size, size).Dots(v, result));
            _goodEnough = _ => _oracleTolerance;
        }

        public void Solve(ReadOnlySpan<double> gradient, double trace, Atom atom)
        {
            // Only the gradient's symmetric part acts on symmetric matrices. Negated, its lowest eigenvalue is the largest.
            double scale = Vectors.Rescale(gradient, _matrix);
            for (int i = 0; i < _size; i++)
            {
                for (int j = 0; j <= i; j++)
                    _matrix[i * _size + j] = _matrix[j * _size + i] = -0.5 * (_matrix[i * _size + j] + _matrix[j * _size + i]);
            }

            _oracleTolerance = scale * trace > 0 ? atom.Workspace.OracleTolerance / (scale * trace) : 0;
            atom.Slack = _lanczos.Largest(_goodEnough).Residual * scale * trace;
            atom.SetOuterProduct(trace, _lanczos.Vector, _lanczos.Vector);
        }
    }
}
