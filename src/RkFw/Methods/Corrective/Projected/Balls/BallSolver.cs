using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a convex quadratic over a Euclidean ball within a subspace that grows by one direction a product. Each answer is exact
/// there, so no step has to be brought back to the sphere, which is what slows Newton steps when a few directions are stiff.
/// </summary>
internal sealed class BallSolver : IDisposable
{
    /// <summary>Beyond this many directions, factoring within the subspace costs more than the products that it saves.</summary>
    private const int MostDirections = 100;

    /// <summary>Holds the directions, and their products, to 16 MB each.</summary>
    private const int MostEntries = 1 << 21;

    /// <summary>A new direction with less than this share outside the subspace is only rounding.</summary>
    private const double Dependent = 1e-10;

    /// <summary>The rounding of a dot product, beside its terms.</summary>
    private const double Rounding = 1e-15;

    private readonly Curvature _curvature;
    private readonly double _radius;
    private readonly int _capacity;
    private readonly TrustRegion _small;
    private readonly SymmetricMatrix _hessian = new();
    private readonly AlignedBuffer _directions = new(),
        _products = new();
    private readonly double[] _start,
        _startGradient,
        _next,
        _across,
        _slopes,
        _move,
        _overlaps;

    public BallSolver(Curvature curvature, double radius)
    {
        int n = curvature.Dimension;
        _curvature = curvature;
        _radius = radius;
        _capacity = Math.Min(Math.Min(n, MostDirections), MostEntries / n);
        _small = new(radius, _capacity);
        (_start, _startGradient, _next, _across) = (new double[n], new double[n], new double[n], new double[n]);
        (_slopes, _move, _overlaps) = (new double[_capacity], new double[_capacity], new double[_capacity]);
    }

    private int Size => _hessian.Size;

    private Panel Directions => new(_directions.Span, Size, _start.Length, _start.Length);

    private Panel Products => new(_products.Span, Size, _start.Length, _start.Length);

    /// <summary>Moves z and the quadratic's gradient there, until the gap meets the goal or the subspace is full. Returns the products taken.</summary>
    [MethodImpl(Simd.Hot)]
    public int Minimize(Span<double> z, Span<double> gradient, ReadOnlySpan<double> diagonal, Goal goal)
    {
        z.CopyTo(_start);
        gradient.CopyTo(_startGradient);
        _hessian.Resize(0);
        _small.Multiplier = Math.Max(0, -Vectors.Dot(gradient, z) / (_radius * _radius));

        // With z as the first direction, the ball's part of the subspace is a ball too.
        double startNorm = Math.Sqrt(Vectors.Dot(z, z));
        z.CopyTo(_next);
        if (startNorm > 0 && !TryGrow())
            return Size;

        for (bool isFirst = true; isFirst || !IsNearEnough(z, gradient, goal); isFirst = false)
        {
            // At first z itself is a direction not yet tried.
            Precondition(z, gradient, diagonal);
            bool hasNewDirection = TryGrow() || (isFirst && Size > 0);
            if (!hasNewDirection || !_small.TrySolve(_hessian, _slopes, startNorm, _move.AsSpan(0, Size)))
                break;

            _start.CopyTo(z);
            Directions.AddCombination(_move, z);
            _startGradient.CopyTo(gradient);
            Products.AddCombination(_move, gradient);
        }

        // A Hessian that is indefinite, or too ill-conditioned for one basis to hold, can lead uphill or out of the ball.
        double change =
            Vectors.DotOfDifference(_startGradient, z, _start) + Vectors.DotOfDifferences(gradient, _startGradient, z, _start) / 2;
        bool isInside = Math.Sqrt(Vectors.Dot(z, z)) <= (1 + Region.Margin) * _radius;
        if (!isInside || !(change <= Rounding * Vectors.DotOfMagnitudes(_startGradient, _start)))
        {
            _start.CopyTo(z);
            _startGradient.CopyTo(gradient);
        }

        return Size;
    }

    public void Dispose()
    {
        _small.Dispose();
        _hessian.Dispose();
        _directions.Dispose();
        _products.Dispose();
    }

    private bool IsNearEnough(ReadOnlySpan<double> z, ReadOnlySpan<double> gradient, Goal goal)
    {
        double pull = _radius * Math.Sqrt(Vectors.Dot(gradient, gradient));

        // An error in the gradient enters the gap as it is inside the ball, but as its square where the gradient pulls on the sphere.
        double trusted = goal.Trusted * Math.Min(1, goal.Trusted / pull);
        return pull == 0 || Vectors.Dot(gradient, z) + pull <= Math.Max(Math.Max(goal.Wanted, trusted), Rounding * pull);
    }

    /// <summary>The next direction: what the multiplier leaves of the gradient, over the diagonal, and along the sphere if z is on it.</summary>
    [MethodImpl(Simd.Hot)]
    private void Precondition(ReadOnlySpan<double> z, ReadOnlySpan<double> gradient, ReadOnlySpan<double> diagonal)
    {
        double multiplier = _small.Multiplier;
        for (int j = 0; j < z.Length; j++)
        {
            double inverseMetric = 1 / (diagonal[j] + multiplier);
            _next[j] = inverseMetric * (gradient[j] + multiplier * z[j]);
            _across[j] = inverseMetric * z[j];
        }

        if (multiplier > 0)
            Vectors.AddScaled(_next, -Vectors.Dot(_next, z) / Vectors.Dot(_across, z), _across);
    }

    /// <summary>Adds the next direction, unless it is no new one or there is no room.</summary>
    private bool TryGrow()
    {
        int n = _start.Length,
            known = Size;
        if (known == _capacity || !double.IsNormal(Vectors.Normalise(_next)))
            return false;

        // The second round removes what rounding left of the first.
        var overlaps = _overlaps.AsSpan(0, known);
        for (int round = 0; round < 2; round++)
            Directions.RemoveFrom(_next, overlaps);

        if (!(Vectors.Normalise(_next) > Dependent))
            return false;

        var product = _products.Reserve((known + 1) * n, known * n)[(known * n)..];
        _next.CopyTo(_directions.Reserve((known + 1) * n, known * n)[(known * n)..]);
        _curvature.Multiply(_next, product);
        _hessian.Resize(known + 1);
        Directions.Dots(product, _hessian.Row(known));
        _slopes[known] = Vectors.Dot(_next, _startGradient);
        return true;
    }
}
