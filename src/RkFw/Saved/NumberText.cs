using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RkFw;

/// <summary>Numbers as people write them: with either decimal mark, grouped digits, a currency, a per cent sign or brackets.</summary>
internal static partial class NumberText
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
    private const string Currencies = "$€£¥₹";

    private static readonly NumberFormatInfo Commas = new() { NumberDecimalSeparator = "," };

    public static bool HasCurrency(ReadOnlySpan<char> cell) => cell.ContainsAny(Currencies);

    /// <summary>The number that a cell stands for under one decimal mark; null if it is none.</summary>
    public static double? Read(ReadOnlySpan<char> cell, char mark) =>
        Parse(TryUnwrap(cell, out var number, out double divisor) ? number : cell, mark, out double value) ? value / divisor : null;

    /// <summary>Whether a cell is a number under either decimal mark.</summary>
    public static bool LooksNumeric(ReadOnlySpan<char> cell) =>
        Parse(cell, '.', out _) || Parse(cell, ',', out _) || (TryUnwrap(cell, out var number, out _) && LooksNumeric(number));

    /// <summary>A cell's number under one decimal mark, without any unit or brackets around it. Null if it is none.</summary>
    public static double? ValueOf(ReadOnlySpan<char> cell, char mark) =>
        Parse(TryUnwrap(cell, out var number, out _) ? number : cell, mark, out double value) ? value : null;

    /// <summary>The number within a sign of currency, a per cent sign or an accountant's brackets, and what to divide it by.</summary>
    public static bool TryUnwrap(ReadOnlySpan<char> cell, out ReadOnlySpan<char> number, out double divisor)
    {
        divisor = 1;
        number = cell is [_, ..] && Currencies.Contains(cell[0], StringComparison.Ordinal) ? cell[1..].TrimStart() : cell;
        if (number is ['(', .. var inside, ')'])
        {
            number = inside.Trim();
            divisor = -1;
        }
        else if (number is ['-' or '\u2212', var sign, ..] && Currencies.Contains(sign, StringComparison.Ordinal))
        {
            number = number[1..];
            divisor = -1;
        }

        if (number is [.., '%'])
        {
            number = number[..^1];
            divisor *= 100;
        }

        number = number.Trim(Currencies).Trim();
        return number.Length < cell.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Parse(ReadOnlySpan<char> cell, char mark, out double value, bool grouped = true)
    {
        value = 0;
        if (cell.IsEmpty)
            return false;
        bool endsAsANumber = cell[^1] is (>= '0' and <= '9') or '.';
        if (endsAsANumber && double.TryParse(cell, Plain, mark == ',' ? Commas : NumberFormatInfo.InvariantInfo, out value))
            return double.IsFinite(value);

        if (cell.Contains('\u2212'))
            return Parse(cell.ToString().Replace('\u2212', '-'), mark, out value, grouped);

        return grouped
            && Grouped().IsMatch(cell)
            && Grouped().Match(cell.ToString()).Groups["by"].Value is var separator
            && separator[0] != mark
            && Parse(cell.ToString().Replace(separator, "", StringComparison.Ordinal), mark, out value, grouped: false);
    }

    /// <summary>A number whose digits are in threes, such as 1,234 or 12.345,6.</summary>
    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}(?<by>[,.' \u00A0\u202F’])[0-9]{3}(?:\k<by>[0-9]{3})*(?:(?!\k<by>)[.,][0-9]+)?$")]
    public static partial Regex Grouped();
}
