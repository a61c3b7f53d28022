using System.Globalization;
using System.Numerics;

namespace RkFw.Generator;

/// <summary>Parses decimals, names and calls, joined by + − * / ^ and parentheses.</summary>
/// <param name="text">The formula, or a line that holds one.</param>
/// <param name="rule">What its faults are reported as.</param>
internal sealed class ExpressionParser(string text, Rule rule)
{
    private readonly string _text =
        text.Length <= Limits.ExpressionLength
            ? text.Replace('\u2212', '-')
            : throw new FormulaException(rule, new(0, text.Length), $"it is longer than {Limits.ExpressionLength} characters. Shorten it");
    private int _next,
        _depth;

    /// <summary>The most decimal places among the numbers so far, trailing zeros aside.</summary>
    public int Places { get; private set; }

    private char Current => _next < _text.Length ? _text[_next] : '\0';

    public static bool IsName(string text) =>
        text.Length is > 0 and <= Limits.NameLength && char.IsLetter(text[0]) && text.All(IsPartOfAName);

    /// <summary>All the rest of the text.</summary>
    public Expression Formula()
    {
        var formula = Sum();
        return _next < _text.Length ? throw Unexpected("an operator") : formula;
    }

    /// <summary>A whole line. The value of <c>a += b</c> is <c>a + (b)</c>.</summary>
    public (Name Target, Expression Value) Assignment()
    {
        SkipSpace();
        var target = char.IsLetter(Current) ? Word() : throw Unexpected("a name");
        char? update = TakeEither('+', '-');
        if (!Take('='))
            throw Unexpected("'=', '+=' or '-='");
        var value = Formula();
        return (target, update is { } symbol ? new Binary(value.Span, symbol, target, value) : value);
    }

    private static bool IsPartOfAName(char c) => char.IsLetterOrDigit(c) || c == '_';

    private static Binary Join(char symbol, Expression left, Expression right) => new(left.Span.Through(right.Span), symbol, left, right);

    private Expression Sum()
    {
        var sum = Product();
        while (TakeEither('+', '-') is { } symbol)
            sum = Join(symbol, sum, Product());
        return sum;
    }

    private Expression Product()
    {
        var product = Signed();
        while (TakeEither('*', '/') is { } symbol)
            product = Join(symbol, product, Signed());
        return product;
    }

    private Expression Signed()
    {
        char? sign = TakeEither('+', '-');
        var signSpan = new Token(_next - 1, 1);
        var power = Primary();
        if (Take('^'))
            power = Join('^', power, Nested(Signed));
        return sign == '-' ? new Negative(signSpan.Through(power.Span), power) : power;
    }

    private Expression Primary()
    {
        SkipSpace();
        int start = _next;
        if (Current == '(')
            return Parenthesised() with { Span = From(start) };
        if (!char.IsLetter(Current))
        {
            var value = Decimal();
            return new Number(From(start), value);
        }

        var name = Word();
        if (Call.Functions.FirstOrDefault(known => known.Equals(name.Text, StringComparison.OrdinalIgnoreCase)) is not { } function)
        {
            SkipSpace();
            return Current != '('
                ? name
                : throw new FormulaException(rule, name.Span, $"there is no function {Report.Quote(name.Text)}. To multiply, write *");
        }

        var argument = Parenthesised();
        return new Call(From(start), function, argument);
    }

    private Expression Parenthesised()
    {
        if (!Take('('))
            throw Unexpected("'('");
        var inner = Nested(Sum);
        return Take(')') ? inner : throw Unexpected("')'");
    }

    private Expression Nested(Func<Expression> parse)
    {
        if (++_depth > Limits.Nesting)
            throw Fault($"its parentheses nest deeper than {Limits.Nesting}. Simplify it");
        var inner = parse();
        _depth--;
        return inner;
    }

    private Name Word()
    {
        int start = _next;
        while (IsPartOfAName(Current))
            _next++;
        return new(From(start), _text.Substring(start, _next - start));
    }

    private Rational Decimal()
    {
        string whole = Digits(),
            fraction = "";
        if (Current == '.')
        {
            _next++;
            fraction = Digits();
        }

        if (whole.Length + fraction.Length == 0)
            throw Unexpected("a number");
        if (whole.TrimStart('0').Length + fraction.Length > Limits.Digits)
            throw Fault($"it has a number of more than {Limits.Digits} digits. Round it");

        int exponent = Exponent();
        Places = Math.Max(Places, fraction.TrimEnd('0').Length - exponent);
        return new Rational(BigInteger.Parse(whole + fraction, CultureInfo.InvariantCulture), 1)
            * Rational.PowerOfTen(exponent - fraction.Length);
    }

    private int Exponent()
    {
        if (Current is not ('e' or 'E'))
            return 0;

        _next++;
        int sign = Current == '-' ? -1 : 1;
        if (Current is '-' or '+')
            _next++;
        string digits = Digits();
        if (digits.Length == 0)
            throw Unexpected("an exponent");
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int size) && size <= Limits.Exponent
            ? sign * size
            : throw Fault($"its exponent is beyond ±{Limits.Exponent}. Check it against its source");
    }

    /// <summary>An underscore between two digits only groups them.</summary>
    private string Digits()
    {
        int start = _next;
        while (IsDigit(_next) || (Current == '_' && _next > start && IsDigit(_next + 1)))
            _next++;
        return _text.Substring(start, _next - start).Replace("_", "");
    }

    private bool IsDigit(int position) => position < _text.Length && _text[position] is >= '0' and <= '9';

    private bool Take(char symbol)
    {
        SkipSpace();
        bool found = Current == symbol;
        _next += found ? 1 : 0;
        return found;
    }

    private void SkipSpace()
    {
        while (char.IsWhiteSpace(Current))
            _next++;
    }

    private char? TakeEither(char first, char second) =>
        Take(first) ? first
        : Take(second) ? second
        : null;

    private Token From(int start) => new(start, _next - start);

    private FormulaException Fault(string message) => new(rule, new(Math.Min(_next, Math.Max(0, _text.Length - 1)), 1), message);

    private FormulaException Unexpected(string expected) =>
        Fault(
            Current == ','
                ? "it has a comma. Write decimals with a point, as in 0.5"
                : $"{expected} must come {(_next < _text.Length ? $"at character {_next + 1}" : "at its end")}. "
                    + "Use numbers, + - * / ^, parentheses and sqrt(...)"
        );
}
