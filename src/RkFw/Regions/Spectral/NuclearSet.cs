using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The nuclear ball. With Y = X − length × G, the step keeps to the columns Q of YV, and shrinks the singular values of QᵀY.</summary>
internal sealed class NuclearSet(Pattern pattern, double radius) : SpectralSet(pattern, radius)
{
    protected override bool HasOrigin => true;

    public override (Factors Factors, double SquaredMove) Step(Factors from, double[] gradient, double length)
    {
        List<double[]> q = [];
        foreach (var (i, pulled) in Products(gradient, from.Right, transposed: false).Index())
            Basis.Extend(q, Stepped(pulled, length, from.Weights[i], from.Left[i]));

        // Row i of QᵀX in the old right vectors, and row i of QᵀY in full.
        double[][] overlaps = [.. q.Select(column => Basis.Dots(from.Left, column))],
            rows = Products(gradient, q, transposed: true);
        for (int i = 0; i < rows.Length; i++)
        {
            Vectors.Multiply(overlaps[i], from.Weights, overlaps[i]);
            Basis.Combine(from.Right, overlaps[i], Stepped(rows[i], length, 0, []));
        }

        double[][] turns = [.. Jacobi.Eigen([.. rows.Select(row => Basis.Dots(rows, row))]).Select(pair => pair.Vector)],
            right = [.. turns.Select(turn => Basis.Combine(rows, turn, new double[Pattern.Columns]))];
        double[] weights = [.. right.Select(vector => Vectors.Normalise(vector))],
            ones = Vectors.Filled(weights.Length, 1);
        if (!L1Projection.Capped(ones, double.PositiveInfinity, Radius, signed: false).Project(weights, ones))
            return (from, double.NaN);

        double squaredMove = 0;
        for (int i = 0; i < q.Count; i++)
        {
            Array.Clear(rows[i]);
            Basis.Combine(right, [.. turns.Select((turn, a) => -weights[a] * turn[i])], Basis.Combine(from.Right, overlaps[i], rows[i]));
            squaredMove += Vectors.Dot(rows[i], rows[i]);
        }

        // What Q leaves of X is moved too.
        double[] outside = new double[Pattern.Rows];
        for (int l = 0; l < from.Rank; l++)
        {
            Basis.Combine(q, [.. overlaps.Select(overlap => overlap[l])], Stepped(outside, 0, -from.Weights[l], from.Left[l]));
            squaredMove += Vectors.Dot(outside, outside);
        }

        int[] order = [.. Enumerable.Range(0, weights.Length).OrderByDescending(a => weights[a])];
        return (
            new(
                [.. order.Select(a => Basis.Combine(q, turns[a], new double[Pattern.Rows]))],
                [.. order.Select(a => right[a])],
                [.. order.Select(a => weights[a])]
            ),
            squaredMove
        );
    }

    /// <summary>pulled ← weight × own − length × pulled.</summary>
    private static double[] Stepped(double[] pulled, double length, double weight, double[] own)
    {
        TensorPrimitives.Multiply<double>(pulled, -length, pulled);
        Vectors.AddScaled(pulled, weight, own);
        return pulled;
    }
}
