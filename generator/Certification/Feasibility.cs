using System.Numerics;

namespace RkFw.Generator;

/// <summary>How a scheme that is never feasible fails.</summary>
/// <param name="Stage">The stage whose weight is negative, or null if the weights sum to more than 1.</param>
/// <param name="First">The first k at which that happens.</param>
/// <param name="Late">The first such k that is too late to start after.</param>
/// <param name="ForGood">Whether it happens at every k from the first on.</param>
/// <param name="Value">The weight, or the sum, at the first k.</param>
internal sealed record Violation(int? Stage, BigInteger First, BigInteger Late, bool ForGood, Rational Value);

/// <summary>Settles for all k whether a tableau's weights are convex: w ≥ 0 and Σw ≤ 1, each to within tolerance × γ(k)².</summary>
/// <remarks>A weight is βᵢγ + O(γ²), and rounding keeps the sign of βᵢ, so only the later terms need any allowance.</remarks>
internal sealed class Feasibility
{
    /// <summary>A scheme that needs a later start than this counts as never feasible.</summary>
    public const int LatestStart = 1000;

    private readonly Tableau _tableau;
    private readonly Rational _tolerance;
    private readonly OperationBudget _budget;
    private readonly BigInteger _scale;
    private readonly Weights _move;
    private readonly Polynomial[] _conditions;

    public Feasibility(Tableau tableau, Rational tolerance, OperationBudget budget)
    {
        (_tableau, _tolerance, _budget) = (tableau, tolerance, budget);
        _scale = tableau.CommonDenominator()!.Value;
        _move = Weights.Of(tableau.B, tableau, _scale, budget);
        _conditions = [.. Conditions(_move)];
    }

    public Rational WeightAtOne(int stage) => _move.OfStages[stage].At(1);

    /// <summary>The earliest failure among those that no start can skip, or null if there is a feasible start.</summary>
    public Violation? FindViolation()
    {
        var failures =
            from index in Enumerable.Range(0, _conditions.Length)
            let late = _conditions[index].FirstNegative(LatestStart, _budget)
            where late is not null
            let first = _conditions[index].FirstNegative(1, _budget)!.Value
            orderby first
            select new
            {
                Index = index,
                First = first,
                Late = late.Value,
            };
        if (failures.FirstOrDefault() is not { } failure)
            return null;

        // The values are integers, so p < 0 throughout means -1 - p ≥ 0 throughout.
        bool forGood = (new Polynomial(-1) - _conditions[failure.Index]).FirstNegative(failure.First, _budget) is null;
        return failure.Index < _tableau.Stages
            ? new(failure.Index, failure.First, failure.Late, forGood, _move.OfStages[failure.Index].At(failure.First))
            : new(null, failure.First, failure.Late, forGood, 1 - _move.Remainder.At(failure.First));
    }

    /// <summary>The first k from which every step is feasible, given that there is no violation.</summary>
    public int FeasibleFrom() => FirstStart([.. _conditions.Where(condition => !Holds(condition, 1))]);

    /// <summary>The first k from which none of these is negative, given that none is from <see cref="LatestStart"/> on.</summary>
    public static int FirstStart(IReadOnlyList<Polynomial> failing)
    {
        int k = LatestStart;
        while (k > 1 && failing.All(condition => condition.At(k - 1).Sign >= 0))
            k--;
        return k;
    }

    /// <summary>Whether 0 ≤ q·w ≤ 1 for all k ≥ 1.</summary>
    public bool PaperCondition(int q) =>
        _move.OfStages.All(w => Holds(NonNegative(w), 1) && Holds(NonNegative(w with { Numerator = w.Denominator - q * w.Numerator }), 1));

    public bool StagesInside(int from) =>
        _tableau.A.Skip(1).All(row => Conditions(Weights.Of(row, _tableau, _scale, _budget)).All(condition => Holds(condition, from)));

    private bool Holds(Polynomial condition, int from) => condition.FirstNegative(from, _budget) is null;

    private IEnumerable<Polynomial> Conditions(Weights weights) => weights.OfStages.Append(weights.Remainder).Select(NonNegative);

    /// <summary>A polynomial with the sign of w + tolerance × (c/(c + k))².</summary>
    private Polynomial NonNegative(RationalFunction w)
    {
        if (_tolerance.Sign == 0)
            return w.Numerator;

        var c = _tableau.StepConstant;
        var shifted = new Polynomial(c.Numerator, c.Denominator);
        return _tolerance.Denominator * (w.Numerator * shifted * shifted)
            + _tolerance.Numerator * c.Numerator * c.Numerator * w.Denominator;
    }
}
