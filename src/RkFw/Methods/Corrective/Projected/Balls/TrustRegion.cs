using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Minimises a small convex quadratic over a Euclidean ball, after Moré and Sorensen: the answer solves a system whose diagonal is
/// raised by the ball's multiplier λ, and Newton's method finds the λ at which that answer lies on the sphere.
/// </summary>
internal sealed class TrustRegion(double radius, int capacity) : IDisposable
{
    private const int MostFactors = 30;

    /// <summary>Once λ changes by less than this share, the last factor serves for the rest of the way.</summary>
    private const double Settled = 1e-3;

    private readonly Cholesky _factor = new();
    private readonly double[] _point = new double[capacity],
        _sensitivity = new double[capacity];

    /// <summary>λ at the last answer, and the first guess for the next.</summary>
    public double Multiplier { get; set; }

    /// <summary>Minimises slopes · d + ½dᵀHd over ‖start·e₀ + d‖ ≤ radius. False if H is too far from positive for that.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TrySolve(SymmetricMatrix hessian, ReadOnlySpan<double> slopes, double start, Span<double> move)
    {
        Span<double> point = _point.AsSpan(0, hessian.Size),
            sensitivity = _sensitivity.AsSpan(0, hessian.Size);
        for (int round = 0; round < MostFactors && double.IsFinite(Multiplier); round++)
        {
            Factor(hessian);
            for (int i = 0; i < move.Length; i++)
                move[i] = -slopes[i];
            move[0] -= Multiplier * start;
            _factor.Solve(move);
            move.CopyTo(point);
            point[0] += start;
            double norm = Math.Sqrt(Vectors.Dot(point, point));
            if (norm <= radius && Multiplier == 0)
                return true;

            // A rise in λ moves the point against this vector. 1/norm is nearly linear in λ.
            point.CopyTo(sensitivity);
            _factor.Solve(sensitivity);
            double squaredNorm = Vectors.Dot(point, sensitivity),
                rise = norm * norm / squaredNorm * (norm - radius) / radius;
            bool isSettled = Math.Abs(rise) <= Settled * Multiplier;
            Multiplier = norm > 0 ? Math.Max(0, Multiplier + rise) : 0;
            if (!isSettled)
                continue;

            // Scaling the point onto the sphere would disturb its stiff directions, which this way leaves alone.
            double excess = (norm - radius) * (norm + radius),
                length = excess / (squaredNorm + Math.Sqrt(squaredNorm * squaredNorm - excess * Vectors.Dot(sensitivity, sensitivity)));
            Vectors.AddScaled(move, -length, sensitivity);
            return double.IsFinite(length);
        }

        return false;
    }

    public void Dispose() => _factor.Dispose();

    private void Factor(SymmetricMatrix hessian)
    {
        _factor.Truncate(0);
        _factor.Reserve(hessian.Size);
        for (int i = 0; i < hessian.Size; i++)
        {
            hessian.Row(i).CopyTo(_factor.Input(i));
            _factor.Input(i)[i] += Multiplier;
        }

        _factor.Extend(hessian.Size);
    }
}
