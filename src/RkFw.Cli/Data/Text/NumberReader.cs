using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using csFastFloat;

namespace RkFw.Cli;

/// <summary>Reads the numbers of one file, and makes sure that they agree on their decimal mark.</summary>
internal sealed partial class NumberReader(char? decimalMark)
{
    private const string Remedy = "Say which is the decimal mark with --decimal point or --decimal comma; the other then groups thousands.";
    private static readonly string[] MissingWords = ["NA", "N/A", "#N/A", "<NA>", "NaN", "?", "null"];
    private string? _point,
        _comma;
    private bool _commaIsDecimal;

    /// <summary>The mark once more of it can tell nothing new; until then a digit, which no mark is taken for.</summary>
    private char _settledMark = decimalMark ?? '0';

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        foreach (string word in MissingWords)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return cell.IsEmpty;
    }

    /// <summary>Whether a cell is a number under either decimal mark.</summary>
    public static bool LooksNumeric(ReadOnlySpan<char> cell) => Parse(cell, '.', out _) || Parse(cell, ',', out _);

    /// <summary>Why a cell that is neither a number nor missing was not read, if it is more than plain text.</summary>
    public static string? Explain(ReadOnlySpan<char> cell) =>
        LooksNumeric(cell) ? $"{Words.Quote(cell)} does not fit the file's decimal mark. {Remedy}"
        : Infinite().IsMatch(cell) ? $"{Words.Quote(cell)} is not a finite number. Replace it, or blank it and use --drop-missing."
        : null;

    /// <summary>Reads a finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<char> cell, long line, out double value) =>
        ShortDecimal.TryParse(cell, _settledMark, out value) || TryReadAny(cell, line, out value);

    /// <summary>Throws if every comma in the file could as well group thousands.</summary>
    public void Finish()
    {
        if (_comma is not null && !_commaIsDecimal)
            throw new InputException($"the comma in {_comma} could be a decimal mark or group thousands. {Remedy}");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Parse(ReadOnlySpan<char> cell, char mark, out double value, bool grouped = true)
    {
        value = 0;
        if (cell.IsEmpty)
            return false;
        if (
            cell[^1] is (>= '0' and <= '9') or '.'
            && FastDoubleParser.TryParseDouble(cell, out int used, out value, decimal_separator: mark)
            && used == cell.Length
        )
        {
            return double.IsFinite(value);
        }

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
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+−]?(inf|infinity|∞|[0-9.]+e\+?[0-9]{3,})$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infinite();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadAny(ReadOnlySpan<char> cell, long line, out double value)
    {
        if (decimalMark is { } mark)
            return Parse(cell, mark, out value);

        if (Parse(cell, '.', out value, grouped: false))
        {
            if (_point is null && cell.Contains('.'))
                Witness(ref _point, cell, line);
            _settledMark = _point is null ? _settledMark : '.';
            return true;
        }

        if (!Parse(cell, ',', out value, grouped: false))
            return TryReadGrouped(cell, line, out value);
        if (_comma is null)
            Witness(ref _comma, cell, line);
        _commaIsDecimal = _commaIsDecimal || !Grouped().IsMatch(cell);
        _settledMark = _commaIsDecimal ? ',' : _settledMark;
        return true;
    }

    /// <summary>A number such as 1,234.5 or 1 234,5 can be read in only one way, and so tells the decimal mark.</summary>
    private bool TryReadGrouped(ReadOnlySpan<char> cell, long line, out double value)
    {
        bool byPoint = Parse(cell, '.', out value);
        if (!byPoint && !Parse(cell, ',', out value))
            return false;
        if (cell.ContainsAny('.', ',') && (byPoint ? _point : _comma) is null)
            Witness(ref byPoint ? ref _point : ref _comma, cell, line);
        _commaIsDecimal |= !byPoint;
        return true;
    }

    private void Witness(ref string? first, ReadOnlySpan<char> cell, long line)
    {
        first = $"{Words.Quote(cell)} on line {line}";
        if (_point is not null && _comma is not null)
            throw new InputException($"{_point} suggests a decimal point, but {_comma} a decimal comma. {Remedy}");
    }
}
