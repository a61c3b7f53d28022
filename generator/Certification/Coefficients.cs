namespace RkFw.Generator;

/// <summary>A power, root or quotient that is no fraction in k.</summary>
/// <param name="Formula">Its canonical text.</param>
/// <param name="Base">It lies in [0, 1] wherever this does. Null if nothing is known of it.</param>
internal sealed record Unknown(string Formula, Weight? Base);

/// <summary>Turns a recurrence's coefficients into exact weights, and refuses one that has no value at some k ≥ 1.</summary>
internal sealed class Coefficients(Rational stepConstant, OperationBudget budget)
{
    private readonly List<Unknown> _unknowns = [];

    public Weight One { get; } = new(Rational.One, budget);

    public Weight Zero { get; } = new(Rational.Zero, budget);

    public Weight Of(Term term) =>
        term.Weight.Aggregate(Zero, (sum, product) =>
            sum + product.Factors.Aggregate(Of(product.Constant), (weight, factor) => weight * Of(factor))
        );

    /// <summary>Polynomials in k such that the weight is not negative where none of them is. That includes the range of each unknown.</summary>
    public IEnumerable<Polynomial> Conditions(Weight weight)
    {
        HashSet<int> met = [];
        List<Weight> pending = [weight];
        for (int i = 0; i < pending.Count; i++)
        {
            foreach (int index in pending[i].Unknowns.Where(met.Add))
                pending.AddRange(_unknowns[index].Base is { } bounded ? [bounded, One - bounded] : [Zero - One]);
        }

        return pending.SelectMany(each => each.LowerBounds()).Select(bound => bound.Sign);
    }

    private static FormulaException Undefined(Expression part, string what, object k) =>
        new(Rule.Coefficient, part.Span, $"it {what} at k = {k}. Mend the coefficient");

    private Weight Of(Expression part) =>
        part switch
        {
            Number number => new(number.Value, budget),
            Name => new(Fraction.K, budget),
            Negative negative => Zero - Of(negative.Operand),
            Call { Function: Call.Gamma } gamma => Of(Constant(gamma))
                * Inverse(new Binary(gamma.Span, '+', Constant(gamma), gamma.Argument)),
            Call root => Power(root.Argument, new(1, 2)),
            Binary { Operator: '+' } sum => Of(sum.Left) + Of(sum.Right),
            Binary { Operator: '-' } difference => Of(difference.Left) - Of(difference.Right),
            Binary { Operator: '*' } product => Of(product.Left) * Of(product.Right),
            Binary { Operator: '/' } quotient => Of(quotient.Left) * Inverse(quotient.Right),
            Binary power => Power(power.Left, ((Number)power.Right).Value),
            _ => throw new InvalidOperationException(),
        };

    private Number Constant(Call gamma) => new(gamma.Span, stepConstant);

    /// <summary>It goes inside products and powers, so that 1/sqrt(k) is a root of 1/k, which lies in [0, 1].</summary>
    private Weight Inverse(Expression divisor)
    {
        switch (divisor)
        {
            case Call { Function: Call.Sqrt } root:
                return Power(root.Argument, new(-1, 2));
            case Binary { Operator: '^', Right: Number exponent } power:
                return Power(power.Left, -exponent.Value);
            case Binary { Operator: '*' } product:
                return Inverse(product.Left) * Inverse(product.Right);
        }

        var weight = Of(divisor);
        if (weight.Exact is { } exact)
            return exact.Numerator.FirstRoot(budget) is { } k ? throw Undefined(divisor, "divides by zero", k) : new(exact.Inverse, budget);
        CheckEarlyValues(divisor, value => Math.Abs(value) < 1e-14, "divides by zero");
        return Introduce($"1/{divisor.Canonical()}", bounded: null);
    }

    private Weight Power(Expression part, Rational exponent)
    {
        var weight = exponent.Sign < 0 ? Inverse(part) : Of(part);
        if (exponent.Denominator.IsOne)
            return Enumerable.Repeat(weight, (int)exponent.Abs().Numerator).Aggregate(One, (power, factor) => power * factor);

        const string NotReal = "takes a root of a negative number";
        if (weight.Exact is null)
            CheckEarlyValues(part, value => value < 0, NotReal);
        else if (weight.Exact.Sign.FirstNegative(1, budget) is { } k)
            throw Undefined(part, NotReal, k);
        return Introduce($"{part.Canonical()}^{exponent.Numerator}|{exponent.Denominator}", weight);
    }

    /// <summary>What holds an unknown cannot be settled for all k, so it is tried where a solve can start.</summary>
    private void CheckEarlyValues(Expression part, Func<double, bool> isBad, string what)
    {
        double c = stepConstant.ToDouble();
        budget.Spend(Feasibility.LatestStart * part.Span.Length / 10, 0, 0);
        if (Enumerable.Range(1, Feasibility.LatestStart).FirstOrDefault(k => isBad(part.At(c, k))) is > 0 and int first)
            throw Undefined(part, what, first);
    }

    private Weight Introduce(string formula, Weight? bounded)
    {
        if (!_unknowns.Exists(unknown => unknown.Formula == formula))
            _unknowns.Add(new(formula, bounded));
        return Weight.OfUnknown(_unknowns.FindIndex(unknown => unknown.Formula == formula), budget);
    }
}
