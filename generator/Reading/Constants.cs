using System.Numerics;

namespace RkFw.Generator;

/// <summary>A constant coefficient, and how it was written.</summary>
/// <param name="Value">Exact, unless <paramref name="Irrational"/>.</param>
/// <param name="Irrational">Whether a square root had to be rounded.</param>
/// <param name="Places">The most decimal places among its numbers, trailing zeros aside.</param>
internal sealed record Coefficient(Rational Value, bool Irrational, int Places);

/// <summary>Works out exactly the parts of a file's formulas that do not depend on k, with the file's parameters.</summary>
internal sealed class Constants(Keys keys, Report report, OperationBudget budget)
{
    private const int RootDigits = 60,
        IrrationalPlaces = 40;
    private Dictionary<string, Coefficient>? _parameters;
    private int _places;

    /// <summary>Whether a square root has been rounded since the last coefficient began.</summary>
    public bool HasRounded { get; private set; }

    /// <summary>They are read only when a name is used, since other libraries' tableaux may keep anything under their key.</summary>
    public IReadOnlyDictionary<string, Coefficient> Parameters => _parameters ?? ReadParameters();

    /// <summary>Null if it is no coefficient, which is reported.</summary>
    public Coefficient? Evaluate(JsonItem item)
    {
        if (item.Kind is not (JsonKind.Number or JsonKind.String))
        {
            report.Add(
                Rule.Coefficient,
                item.Token,
                "This entry is not a coefficient. Write a number such as 0, or a string such as \"1/2\"."
            );
            return null;
        }

        try
        {
            (HasRounded, _places) = (false, 0);
            var parser = new ExpressionParser(item.Text, Rule.Coefficient);
            var value = ValueOf(parser.Formula());
            return Moderate(value) with { Places = Math.Max(_places, parser.Places) };
        }
        catch (FormulaException fault)
        {
            report.Add(Rule.Coefficient, item.Token, $"{Report.Quote(item.Text)} is not a coefficient: {fault.Message}.");
            return null;
        }
    }

    public Rational StepConstant()
    {
        if (keys[Keys.StepConstant] is not { } item || Evaluate(item)?.Value is not { } value)
            return 2;
        if (value < Rational.PowerOfTen(-6))
            report.Add(Rule.Key, item.Token, "'stepConstant' must be positive (at least 1e-6). Leave it out to take 2.");
        return value;
    }

    /// <summary>Null if there is no parameter of that name.</summary>
    public Number? Parameter(Name name)
    {
        if (!Parameters.TryGetValue(name.Text, out var parameter))
            return null;
        (HasRounded, _places) = (HasRounded || parameter.Irrational, Math.Max(_places, parameter.Places));
        return new(name.Span, parameter.Value);
    }

    /// <summary>An operation's result if its operands are numbers and it has an exact one, and otherwise the operation itself.</summary>
    public Expression Fold(Expression operation)
    {
        var value = operation switch
        {
            Negative { Operand: Number a } => -a.Value,
            Binary { Operator: '/', Right: Number { Value.Sign: 0 } zero } => throw Fault(zero, "it divides by zero. Mend the denominator"),
            Binary { Operator: '^', Right: not Number } power => throw Fault(power.Right, "an exponent depends on k. Write a constant"),
            Binary { Operator: '+', Left: Number a, Right: Number b } => a.Value + b.Value,
            Binary { Operator: '-', Left: Number a, Right: Number b } => a.Value - b.Value,
            Binary { Operator: '*', Left: Number a, Right: Number b } => a.Value * b.Value,
            Binary { Operator: '/', Left: Number a, Right: Number b } => a.Value / b.Value,
            Binary { Operator: '^', Right: Number b } when b.Value.Abs() > Limits.Power => throw Fault(
                b,
                $"an exponent is beyond ±{Limits.Power}. Lower it"
            ),
            Binary { Operator: '^', Left: Number a, Right: Number { Value.Denominator.IsOne: true } b } => Power(a, (int)b.Value.Numerator),
            Call { Function: Call.Sqrt, Argument: Number a } => Root(a),
            _ => null,
        };
        return value is null ? operation : new Number(operation.Span, Bounded(value, operation));
    }

    /// <summary>A number's value, if it is of a size that a coefficient can have.</summary>
    public Coefficient Moderate(Number number) =>
        number.Value.Abs() > Rational.PowerOfTen(Limits.MagnitudeExponent)
            ? throw Fault(number, $"it is beyond 1e{Limits.MagnitudeExponent} in size. Check it against its source")
            : new(HasRounded ? number.Value.Round(IrrationalPlaces) : number.Value, HasRounded, _places);

    private static FormulaException Fault(Expression part, string message) => new(Rule.Coefficient, part.Span, message);

    private static Rational Power(Number number, int exponent)
    {
        if (number.Value.Sign == 0 && exponent < 0)
            throw Fault(number, "it divides by zero. Mend the denominator");
        var factor = exponent < 0 ? 1 / number.Value : number.Value;
        return new(BigInteger.Pow(factor.Numerator, Math.Abs(exponent)), BigInteger.Pow(factor.Denominator, Math.Abs(exponent)));
    }

    private Number ValueOf(Expression formula) =>
        formula switch
        {
            Number number => new Number(number.Span, Bounded(number.Value, number)),
            Name name => Parameter(name)
                ?? throw Fault(name, $"{Report.Quote(name.Text)} is neither a number nor one of the 'parameters'. Mend it"),
            Negative negative => Fold(negative with { Operand = ValueOf(negative.Operand) }),
            Binary binary => Fold(binary with { Left = ValueOf(binary.Left), Right = ValueOf(binary.Right) }),
            Call call => Fold(call with { Argument = ValueOf(call.Argument) }),
            _ => formula,
        } as Number
        ?? throw Fault(formula, "it has no exact value. Use sqrt(...), or powers that are whole");

    private Rational Root(Number square)
    {
        if (square.Value.Sign < 0)
            throw Fault(square, "it takes the square root of a negative number. Coefficients must be real");
        budget.Spend(40, square.Value.Bits, square.Value.Bits);
        var root = square.Value.Sqrt(RootDigits, out bool exact);
        HasRounded |= !exact;
        return root;
    }

    private Rational Bounded(Rational value, Expression source)
    {
        budget.Spend(20, value.Bits, value.Bits);
        return value.Bits <= Limits.IntermediateBits
            ? value
            : throw Fault(source, "its exact value has too many digits. Write it as a decimal");
    }

    /// <summary>Each may use those before it.</summary>
    private Dictionary<string, Coefficient> ReadParameters()
    {
        _parameters = [];
        if (keys[Keys.Parameters] is not { } given)
            return _parameters;
        if (given.Kind != JsonKind.Object)
        {
            throw new RefusalException(
                Rule.Key,
                given.Token,
                "'parameters' has the wrong type. Write an object, such as { \"p\": \"3/4\" }."
            );
        }

        var outer = (HasRounded, _places);
        foreach (var item in given.Items)
        {
            if (Names.Objection(item.Key!.Text, _parameters.ContainsKey) is { } objection)
                report.Add(Rule.Key, item.Key.Token, objection);
            else
                _parameters.Add(item.Key.Text, Evaluate(item) ?? new(1, false, 0));
        }

        (HasRounded, _places) = outer;
        return _parameters;
    }
}
