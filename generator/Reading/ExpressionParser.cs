using System.Globalization;
using System.Numerics;

namespace RkFw.Generator;

/// <summary>A coefficient, and how it was written.</summary>
/// <param name="Value">Exact, unless <paramref name="Irrational"/>.</param>
/// <param name="Irrational">Whether a square root had to be rounded.</param>
/// <param name="Places">The most decimal places among its numbers, trailing zeros aside.</param>
internal sealed record Coefficient(Rational Value, bool Irrational, int Places);

/// <summary>Evaluates decimals joined by + − * /, parentheses and sqrt.</summary>
internal sealed class ExpressionParser
{
    private const int RootDigits = 60,
        IrrationalPlaces = 40;
    private readonly string _text;
    private readonly OperationBudget _budget;
    private int _next,
        _depth,
        _places;
    private bool _irrational;

    private ExpressionParser(string text, OperationBudget budget) => (_text, _budget) = (text.Replace('\u2212', '-'), budget);

    private char Current => _next < _text.Length ? _text[_next] : '\0';

    /// <exception cref="FormatException">The text is no coefficient. The message says why.</exception>
    public static Coefficient Parse(string text, OperationBudget budget)
    {
        if (text.Length > Limits.ExpressionLength)
            throw new FormatException($"it is longer than {Limits.ExpressionLength} characters. Shorten it");

        var parser = new ExpressionParser(text, budget);
        var value = parser.Sum();
        if (parser._next < text.Length)
            throw parser.Unexpected("an operator");
        if (value.Abs() > Rational.PowerOfTen(Limits.MagnitudeExponent))
            throw new FormatException($"it is beyond 1e{Limits.MagnitudeExponent} in size. Check it against its source");
        return new(parser._irrational ? value.Round(IrrationalPlaces) : value, parser._irrational, parser._places);
    }

    private Rational Sum()
    {
        var value = Product();
        while (true)
        {
            if (Take('+'))
                value = Bounded(value + Product());
            else if (Take('-'))
                value = Bounded(value - Product());
            else
                return value;
        }
    }

    private Rational Product()
    {
        var value = Signed();
        while (true)
        {
            if (Take('*'))
            {
                value = Bounded(value * Signed());
            }
            else if (Take('/'))
            {
                value = Bounded(
                    value
                        / (
                            Signed() is { Sign: not 0 } divisor
                                ? divisor
                                : throw new FormatException("it divides by zero. Mend the denominator")
                        )
                );
            }
            else
            {
                return value;
            }
        }
    }

    private Rational Signed()
    {
        if (Take('-'))
            return -Primary();
        Take('+');
        return Primary();
    }

    private Rational Primary()
    {
        SkipSpace();
        if (Current == '(')
            return Parenthesised();
        if (string.Compare(_text, _next, "sqrt", 0, 4, StringComparison.OrdinalIgnoreCase) != 0)
            return Bounded(Number());

        _next += 4;
        var square = Parenthesised();
        if (square.Sign < 0)
            throw new FormatException("it takes the square root of a negative number. Coefficients must be real");
        _budget.Spend(40, square.Bits, square.Bits);
        var root = square.Sqrt(RootDigits, out bool exact);
        _irrational |= !exact;
        return Bounded(root);
    }

    private Rational Parenthesised()
    {
        if (!Take('('))
            throw Unexpected("'('");
        if (++_depth > Limits.Nesting)
            throw new FormatException($"its parentheses nest deeper than {Limits.Nesting}. Simplify it");
        var value = Sum();
        _depth--;
        return Take(')') ? value : throw Unexpected("')'");
    }

    private Rational Number()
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
            throw new FormatException($"it has a number of more than {Limits.Digits} digits. Round it");

        int exponent = Exponent();
        _places = Math.Max(_places, fraction.TrimEnd('0').Length - exponent);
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
            : throw new FormatException($"its exponent is beyond ±{Limits.Exponent}. Check it against its source");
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

    private Rational Bounded(Rational value)
    {
        _budget.Spend(20, value.Bits, value.Bits);
        return value.Bits <= Limits.IntermediateBits
            ? value
            : throw new FormatException("its exact value has too many digits. Write it as a decimal");
    }

    private FormatException Unexpected(string expected) =>
        new(
            Current == ','
                ? "it has a comma. Write decimals with a point, as in 0.5"
                : $"{expected} must come {(_next < _text.Length ? $"at character {_next + 1}" : "at its end")}. "
                    + "Use numbers, + - * /, parentheses and sqrt(...)"
        );
}
