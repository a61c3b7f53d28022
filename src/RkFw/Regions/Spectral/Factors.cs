namespace RkFw;

/// <summary>The matrix Σ weightᵢ leftᵢ rightᵢᵀ, with orthonormal right vectors. A term of weight 0 is a direction on trial.</summary>
internal sealed record Factors(double[][] Left, double[][] Right, double[] Weights)
{
    public int Rank => Weights.Count(weight => weight > 0);
}
