namespace RkFw;

/// <summary>Checks the points that a solve visits anyway for proof that f is not convex on the region.</summary>
internal sealed class ConvexityCheck(Run run)
{
    /// <summary>What a value may be off by, as a share of its terms: enough for an objective worked in single precision.</summary>
    private const double Noise = 1e-6;

    /// <summary>A curvature this far below 0, beside the matrix's largest, is more than rounded data explains.</summary>
    private const double Concave = 1e-7;

    private readonly double[] _x = run.X.IsConvex ? [] : new double[run.X.X.Length],
        _gradient = run.X.IsConvex ? [] : new double[run.X.X.Length];
    private double _value = double.NaN,
        _largest;

    /// <summary>Whether two of the points observed so far prove it.</summary>
    public bool HasSeenProof { get; private set; }

    /// <summary>A convex f lies above its tangent at the last point, and the last point above the tangent here.</summary>
    public void Observe()
    {
        if (run.X.IsConvex || run.IsNonConvex || !run.StayedInside)
            return;

        double[] x = run.X.X;
        double change = run.X.Value - _value,
            slopeBefore = Vectors.Dot(_gradient, x) - Vectors.Dot(_gradient, _x),
            slopeAfter = run.GradientDotX - Vectors.Dot(run.X.Gradient, _x);
        _largest = Math.Max(_largest, Math.Abs(run.Value));
        double allowed = Noise * (Math.Abs(run.Value) + Math.Abs(_value) + Math.Abs(slopeBefore) + Math.Abs(slopeAfter)) + 1e-10 * _largest;
        if (change < slopeBefore - allowed || change > slopeAfter + allowed)
        {
            // Over a tiny move, the rounding inside f can outweigh its curvature.
            double rounding = 1e-13 * (Vectors.DotOfMagnitudes(_gradient, _x) + Vectors.DotOfMagnitudes(run.X.Gradient, x));
            bool isReal = Math.Max(slopeBefore - change, change - slopeAfter) > allowed + rounding;
            HasSeenProof |= isReal && Vectors.DotOfDifferences(x, _x, x, _x) > 1e-6 * Vectors.Dot(x, x);
        }

        x.CopyTo(_x, 0);
        run.X.Gradient.CopyTo(_gradient, 0);
        _value = run.X.Value;
    }

    /// <summary>The verdict at the end of a solve. An explicit matrix is factored by the region, or else tried along a few of its chords.</summary>
    /// <param name="trustsValues">Whether the values that were observed count.</param>
    public bool IsRefuted(bool trustsValues)
    {
        if (run.IsNonConvex || run.Objective is not Quadratic quadratic)
            return HasSeenProof && trustsValues;

        IQuadraticForm form = quadratic;
        var matrix = form.Hessian!;
        if ((run.Region as IConstrainedRegion)?.IsConvex(matrix) is { } isConvex)
            return !isConvex;

        double largest = 0;
        for (int j = 0; j < matrix.Rows; j++)
            largest = Math.Max(largest, Math.Abs(matrix.Entry(j, j)));
        return Chords(form.Concavity)
            .Any(chord => Vectors.Dot(chord, matrix.Multiply(chord)) < -Concave * largest * Vectors.Dot(chord, chord));
    }

    private static double[] Difference(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x - y)];

    /// <summary>Only chords count: a matrix that curves down across an equation of the region does no harm.</summary>
    private IEnumerable<double[]> Chords(double[]? concavity)
    {
        double[] x = run.X.X;
        yield return Difference(run.Vertex.ToArray(), x);
        yield return Difference(run.Start.X ?? run.Start.Whole.ToPoint(), x);
        if (concavity is null)
            yield break;

        double[] low = run.Oracle(concavity, run.NewAtom()).ToArray(),
            high = run.Oracle(Array.ConvertAll(concavity, entry => -entry), run.NewAtom()).ToArray(),
            across = Difference(high, low);
        yield return across;
        yield return Difference(low, x);
        yield return Difference(high, x);

        // From well inside, a short step along the direction itself stays in the region, but for its equations.
        double[] centre = run.Region.Centre(x.Length) ?? [.. low.Zip(high, (a, b) => (a + b) / 2)],
            moved = [.. centre];
        Vectors.AddScaled(moved, 1e-3 * Math.Sqrt(Vectors.Dot(across, across)) / x.Length, concavity);
        if (Vectors.Dot(across, across) > 0 && run.Region.NewProjection(x.Length)?.Project(moved, Vectors.Filled(x.Length, 1)) == true)
            yield return Difference(moved, centre);
    }
}
