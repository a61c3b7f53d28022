using System.Numerics;

namespace RkFw.Generator;

/// <summary>A ratio of polynomials in k whose denominator is positive for k ≥ 1.</summary>
internal sealed record RationalFunction(Polynomial Numerator, Polynomial Denominator)
{
    public Rational At(BigInteger k) => new(Numerator.At(k), Denominator.At(k));
}

/// <summary>The weights P(k)·row that a row of the tableau puts on the stages' atoms, as exact functions of k.</summary>
/// <param name="OfStages">One weight a stage.</param>
/// <param name="Remainder">One minus their sum: the weight that stays on x.</param>
internal sealed record Weights(RationalFunction[] OfStages, RationalFunction Remainder)
{
    /// <summary>Back substitution, wᵢ = γᵢ(rowᵢ − Σ Aⱼᵢwⱼ over j &gt; i), with all denominators cleared.</summary>
    public static Weights Of(Rational[] row, Tableau tableau, BigInteger scale, OperationBudget budget)
    {
        var c = tableau.StepConstant.Over(scale);
        var weights = new RationalFunction[row.Length];
        Polynomial[] factors = [.. tableau.Nodes.Select(node => scale * new Polynomial(c + node.Over(scale), scale))];
        Polynomial denominator = new(1),
            remainder = new(1);
        for (int i = row.Length - 1; i >= 0; i--)
        {
            budget.Spend(3L * denominator.Length * denominator.Length / 2, denominator.Bits / 2, 2 * scale.Bits());
            var sum = new Polynomial(row[i].Over(scale));
            for (int j = row.Length - 1; j > i; j--)
                sum = sum * factors[j] - tableau.A[j][i].Over(scale) * weights[j].Numerator;

            denominator *= factors[i];
            weights[i] = new(c * sum, denominator);
            remainder = remainder * factors[i] - weights[i].Numerator;
        }

        return new(weights, new(remainder, denominator));
    }
}
