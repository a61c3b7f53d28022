namespace RkFw;

/// <summary>The spectraplex. The step keeps to the span B of V and GV, and projects the largest eigenvalues of Bᵀ(X − length × G)B.</summary>
internal sealed class PositiveSet(int size, double trace) : SpectralSet(new Pattern.Whole(size, size), trace)
{
    protected override bool HasOrigin => false;

    public override (Factors Factors, double SquaredMove) Step(Factors from, double[] gradient, double length)
    {
        List<double[]> basis = [];
        foreach (double[] vector in from.Right)
            Basis.Extend(basis, [.. vector]);
        foreach (
            var (pulled, pushed) in Products(gradient, from.Right, transposed: false).Zip(Products(gradient, from.Right, transposed: true))
        )
        {
            Vectors.AddScaled(pulled, 1, pushed);
            Basis.Extend(basis, pulled);
        }

        double[][] x = [.. basis.Select(_ => new double[basis.Count])],
            g = [.. Products(gradient, basis, transposed: false).Select(product => Basis.Dots(basis, product))];
        for (int l = 0; l < from.Rank; l++)
            AddOuterProduct(x, from.Weights[l], Basis.Dots(basis, from.Left[l]), Basis.Dots(basis, from.Right[l]));
        double[][] y = [.. x.Select((row, i) => row.Select((entry, j) => (entry + x[j][i] - length * (g[i][j] + g[j][i])) / 2).ToArray())];

        var pairs = Jacobi.Eigen(y)[..Math.Min(from.Weights.Length, basis.Count)];
        double[] weights = [.. pairs.Select(pair => pair.Value)];
        if (!BoxProjection.Capped(weights.Length, Radius, Radius).Project(weights, Vectors.Filled(weights.Length, 1)))
            return (from, double.NaN);

        for (int a = 0; a < pairs.Length; a++)
            AddOuterProduct(x, -weights[a], pairs[a].Vector, pairs[a].Vector);
        double[][] vectors = [.. pairs.Select(pair => Basis.Combine(basis, pair.Vector, new double[Pattern.Rows]))];
        return (new(vectors, vectors, weights), x.Sum(row => Vectors.Dot(row, row)));
    }

    private static void AddOuterProduct(double[][] matrix, double weight, double[] left, double[] right)
    {
        for (int i = 0; i < matrix.Length; i++)
            Vectors.AddScaled(matrix[i], weight * left[i], right);
    }
}
