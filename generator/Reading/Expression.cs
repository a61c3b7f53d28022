namespace RkFw.Generator;

/// <summary>A part of a formula.</summary>
/// <param name="Span">Where it stands in its string.</param>
internal abstract record Expression(Token Span)
{
    /// <summary>A coefficient's value in doubles, as generated code finds it.</summary>
    public double At(double c, double k) =>
        this switch
        {
            Number number => number.Approximation,
            Name => k,
            Negative negative => -negative.Operand.At(c, k),
            Call { Function: Call.Gamma } gamma => c / (c + gamma.Argument.At(c, k)),
            Call root => Math.Sqrt(root.Argument.At(c, k)),
            Binary { Operator: '+' } sum => sum.Left.At(c, k) + sum.Right.At(c, k),
            Binary { Operator: '-' } difference => difference.Left.At(c, k) - difference.Right.At(c, k),
            Binary { Operator: '*' } product => product.Left.At(c, k) * product.Right.At(c, k),
            Binary { Operator: '/' } quotient => quotient.Left.At(c, k) / quotient.Right.At(c, k),
            Binary power => Math.Pow(power.Left.At(c, k), power.Right.At(c, k)),
            _ => throw new InvalidOperationException(),
        };

    /// <summary>Text that is the same for the same formula, wherever it stands and however it is spaced.</summary>
    public string Canonical() =>
        this switch
        {
            Number number => $"{number.Value.Numerator}|{number.Value.Denominator}",
            Name name => name.Text,
            Negative negative => $"(-{negative.Operand.Canonical()})",
            Call call => $"{call.Function}({call.Argument.Canonical()})",
            Binary binary => $"({binary.Left.Canonical()}{binary.Operator}{binary.Right.Canonical()})",
            _ => throw new InvalidOperationException(),
        };
}

internal sealed record Number(Token Span, Rational Value) : Expression(Span)
{
    private double? _approximation;

    public double Approximation => _approximation ??= Value.ToDouble();
}

internal sealed record Name(Token Span, string Text) : Expression(Span);

internal sealed record Negative(Token Span, Expression Operand) : Expression(Span);

internal sealed record Binary(Token Span, char Operator, Expression Left, Expression Right) : Expression(Span);

internal sealed record Call(Token Span, string Function, Expression Argument) : Expression(Span)
{
    public const string Sqrt = "sqrt",
        Gamma = "gamma",
        Gradient = "gradient",
        Oracle = "oracle";

    public static IReadOnlyList<string> Functions { get; } = [Sqrt, Gamma, Gradient, Oracle];
}

/// <summary>A fault in a formula. The message is a clause, followed by what to do.</summary>
internal sealed class FormulaException(Rule rule, Token span, string message) : Exception(message)
{
    public Rule Rule => rule;

    /// <summary>Where it stands in its string.</summary>
    public Token Span => span;
}
