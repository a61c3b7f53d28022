namespace RkFw.Generator;

/// <summary>A weight of a recurrence: a polynomial in some <see cref="Unknown"/>s, whose coefficients are fractions in k.</summary>
internal sealed class Weight
{
    /// <summary>A key has one character for each unknown in its term, in rising order. No coefficient is 0.</summary>
    private readonly Dictionary<string, Fraction> _terms = [];
    private readonly OperationBudget _budget;

    public Weight(Fraction value, OperationBudget budget)
        : this([("", value)], budget) { }

    private Weight(IEnumerable<(string Key, Fraction Value)> terms, OperationBudget budget)
    {
        _budget = budget;
        foreach (var (key, value) in terms)
        {
            var sum = _terms.TryGetValue(key, out var known) ? known + value : value;
            if (sum.Degree > Limits.Degree)
            {
                throw new RefusalException(
                    Rule.Limit,
                    default,
                    $"A weight's degree in k is above {Limits.Degree}. Use fewer lines or simpler coefficients."
                );
            }

            // Bookkeeping makes each product here cost some tens of those in a tableau's proof.
            budget.Spend(10L * (10 + sum.Degree + sum.Factors.Count) * (10 + sum.Degree), sum.Bits, sum.Bits / (1 + sum.Degree));
            if (sum.Numerator.IsZero)
                _terms.Remove(key);
            else
                _terms[key] = sum;
        }
    }

    public bool IsZero => _terms.Count == 0;

    /// <summary>The weight itself, if it holds no unknown.</summary>
    public Fraction? Exact =>
        IsZero ? Rational.Zero
        : _terms.Count == 1 && _terms.TryGetValue("", out var value) ? value
        : null;

    public IEnumerable<int> Unknowns => _terms.Keys.SelectMany(key => key).Distinct().Select(index => (int)index);

    private IEnumerable<(string Key, Fraction Value)> Terms => _terms.Select(term => (term.Key, term.Value));

    public static Weight operator +(Weight a, Weight b) => new(a.Terms.Concat(b.Terms), a._budget);

    public static Weight operator -(Weight a, Weight b) => a + b * new Weight((Rational)(-1), a._budget);

    public static Weight operator *(Weight a, Weight b) =>
        new(
            from left in a.Terms
            from right in b.Terms
            select (string.Concat((left.Key + right.Key).OrderBy(index => index)), left.Value * right.Value),
            a._budget
        );

    public static Weight OfUnknown(int index, OperationBudget budget) => new([(((char)index).ToString(), Rational.One)], budget);

    /// <summary>
    /// Fractions of which the least bounds the weight from below, for all unknowns in [0, 1]. They are its Bernstein coefficients, which for a
    /// weight that is linear in each unknown are its values at the corners.
    /// </summary>
    public IEnumerable<Fraction> LowerBounds()
    {
        if (Exact is { } exact)
            return [exact];

        char unknown = (char)Unknowns.Min();
        int PowerIn(string key) => key.Count(index => index == unknown);
        int degree = _terms.Keys.Max(PowerIn);
        Weight Coefficient(int j) =>
            new(
                from term in Terms
                let power = PowerIn(term.Key)
                where power <= j
                select (term.Key.Substring(power), term.Value * (Falling(j, power) / Falling(degree, power))),
                _budget
            );
        return Enumerable.Range(0, degree + 1).SelectMany(j => Coefficient(j).LowerBounds());
    }

    /// <summary>n(n − 1)…, with so many factors.</summary>
    private static Rational Falling(int n, int factors) =>
        Enumerable.Range(0, factors).Aggregate(Rational.One, (product, i) => product * (n - i));
}
