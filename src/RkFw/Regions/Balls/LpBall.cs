using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The set ‖x‖ₚ ≤ radius, for any p &gt; 1 up to infinity. Its atoms are dense.</summary>
public sealed class LpBall : Region
{
    private readonly double _p,
        _radius;

    /// <summary>Creates the ball.</summary>
    /// <param name="p">The norm's exponent: 2 for the Euclidean ball, <see cref="double.PositiveInfinity"/> for the cube.</param>
    /// <param name="radius">The bound on the norm.</param>
    /// <exception cref="ArgumentOutOfRangeException">p is not above 1, or the radius is negative or not finite.</exception>
    public LpBall(double p, double radius)
    {
        _p = p > 1 ? p : throw new ArgumentOutOfRangeException(nameof(p), p, "p must be above 1. For p = 1, use L1Ball.");
        _radius = Require.Size(radius);
    }

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom)
    {
        var s = atom.AsDense();
        if (double.IsPositiveInfinity(_p))
        {
            for (int j = 0; j < s.Length; j++)
                s[j] = gradient[j] > 0 ? -_radius : _radius;
            return;
        }

        // Hölder's inequality is tight when |s| is proportional to |g|^(1/(p − 1)).
        if (Vectors.Rescale(gradient, s) == 0)
            return;
        if (_p != 2)
        {
            foreach (ref double entry in s)
                entry = Math.CopySign(Math.Pow(Math.Abs(entry), 1 / (_p - 1)), entry);
        }

        TensorPrimitives.Multiply(s, -_radius / Norm(s), s);
    }

    internal override bool? Contains(ReadOnlySpan<double> x)
    {
        double[] scaled = new double[x.Length];
        double largest = Vectors.Rescale(x, scaled);
        return largest * (double.IsPositiveInfinity(_p) ? 1 : Norm(scaled)) <= _radius * (1 + Margin);
    }

    internal override bool Clamp(Span<double> x) => Clamp(x, -_radius, _radius);

    internal override Projection? NewProjection(int dimension) =>
        _p == 2 ? new GroupNormProjection(OneGroup(dimension), [1], _radius) : Cube(dimension)?.NewProjection(dimension);

    internal override Mixture Decompose(double[] x) =>
        Cube(x.Length)?.Decompose(x) ?? GroupNormProjection.Decompose(OneGroup(x.Length), [1], _radius, x);

    private static int[][] OneGroup(int dimension) =>
        [
            [.. Enumerable.Range(0, dimension)],
        ];

    private Box? Cube(int dimension) =>
        double.IsPositiveInfinity(_p) ? new(Vectors.Filled(dimension, -_radius), Vectors.Filled(dimension, _radius)) : null;

    private double Norm(ReadOnlySpan<double> x)
    {
        if (_p == 2)
            return Math.Sqrt(Vectors.Dot(x, x));

        double sum = 0;
        foreach (double entry in x)
            sum += Math.Pow(Math.Abs(entry), _p);
        return Math.Pow(sum, 1 / _p);
    }
}
