using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>Reads the numbers of one file, and makes sure that they agree on their decimal mark.</summary>
/// <param name="decimalMark">The mark, if it is known.</param>
/// <param name="doubtsPoints">Whether the delimiter suggests a country where a point groups thousands.</param>
internal sealed partial class NumberReader(char? decimalMark, bool doubtsPoints = false)
{
    public const string Remedy =
        $"Say which is the decimal mark with {Setting.DecimalPoint} or {Setting.DecimalComma}; the other then groups thousands.";

    /// <summary>For each column, its first number that looks like 1.422, and whether any has no mark at all.</summary>
    private (string? Grouped, bool HasPlain)[] _doubts = [];
    private string? _point,
        _comma;
    private bool _commaIsDecimal,
        _isDoubting = doubtsPoints && decimalMark is null;

    /// <summary>The mark, once more of it can tell nothing new.</summary>
    private char _settledMark = decimalMark ?? PlainNumber.UnknownMark;

    /// <summary>The decimal mark, if it was given or a number has shown it.</summary>
    public char? Mark =>
        decimalMark
        ?? (
            _point is not null ? '.'
            : _comma is not null ? ','
            : null
        );

    /// <summary>Whether the other mark is known to group thousands.</summary>
    public bool GroupsThousands { get; private set; } = decimalMark is not null;

    /// <summary>Why a cell that is neither a number nor missing was not read, if it is more than plain text.</summary>
    public static string? Explain(ReadOnlySpan<char> cell) =>
        NumberText.LooksNumeric(cell) ? $"does not fit the file's decimal mark. {Remedy}"
        : Infinite().IsMatch(cell) ? "is not a finite number. Replace it, or blank it."
        : null;

    /// <summary>Reads a finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(CellText cell, long line, int column, out double value)
    {
        bool isNumber = PlainNumber.TryParse(cell, _settledMark, out value) || TryReadAny(cell.Span, line, out value);
        if (_isDoubting && isNumber)
            Doubt(cell.Span, line, column);
        return isNumber;
    }

    /// <inheritdoc cref="PlainNumber.ReadRun"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ReadRun(RecordReader record, ReadOnlySpan<int> chosen, Span<double> values)
    {
        int count = PlainNumber.ReadRun(record.Cells, chosen, _settledMark, values);
        for (int j = 0; j < count && _isDoubting; j++)
        {
            // Until the mark is settled, only whole numbers get this far.
            if (_settledMark == PlainNumber.UnknownMark)
                SeenIn(chosen[j]).HasPlain = true;
            else
                Doubt(record[chosen[j]], record.Line, chosen[j]);
        }

        return count;
    }

    /// <summary>Throws if every comma in the file could as well group thousands; or every point, in a column that also has whole numbers.</summary>
    public void Finish()
    {
        if (_comma is not null && !_commaIsDecimal)
            throw new TableException($"the comma in {_comma} could be a decimal mark or group thousands. {Remedy}");
        if (_isDoubting && _doubts.FirstOrDefault(column => column is { Grouped: not null, HasPlain: true }).Grouped is { } doubtful)
            throw new TableException($"the point in {doubtful} could be a decimal mark or group thousands. {Remedy}");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref (string? Grouped, bool HasPlain) SeenIn(int column)
    {
        if (column >= _doubts.Length)
            Array.Resize(ref _doubts, 2 * column + 1);
        return ref _doubts[column];
    }

    private void Doubt(ReadOnlySpan<char> cell, long line, int column)
    {
        ref var seen = ref SeenIn(column);
        if (!cell.Contains('.'))
        {
            seen.HasPlain = true;
        }
        else if (
            NumberText.Grouped().IsMatch(cell)
            && cell.Count('.') == 1
            && cell[^4] == '.'
            && NumberText.Grouped().Match(cell.ToString()).Groups["by"].Value == "."
        )
        {
            seen.Grouped ??= $"{Words.Quote(cell)} on {Mention.Line(line)}";
        }
        else
        {
            _isDoubting = false;
        }
    }

    [GeneratedRegex(@"^[-+−]?(inf|infinity|∞|[0-9.]+e\+?[0-9]{3,})$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infinite();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadAny(ReadOnlySpan<char> cell, long line, out double value)
    {
        value = 0;
        if (!cell.ContainsAnyInRange('0', '9') || char.IsAsciiLetter(cell[0]))
            return false;
        if (TryReadBare(cell, line, out value))
            return true;
        if (!NumberText.TryUnwrap(cell, out var number, out double divisor) || !TryReadBare(number, line, out value))
            return false;
        value /= divisor;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryReadBare(ReadOnlySpan<char> cell, long line, out double value)
    {
        if (decimalMark is { } mark)
            return NumberText.Parse(cell, mark, out value);

        if (NumberText.Parse(cell, '.', out value, grouped: false))
        {
            if (_point is null && cell.Contains('.'))
                Witness(ref _point, cell, line);
            _settledMark = _point is null ? _settledMark : '.';
            return true;
        }

        if (!NumberText.Parse(cell, ',', out value, grouped: false))
            return TryReadGrouped(cell, line, out value);
        if (_comma is null)
            Witness(ref _comma, cell, line);
        _commaIsDecimal = _commaIsDecimal || !NumberText.Grouped().IsMatch(cell);
        _settledMark = _commaIsDecimal ? ',' : _settledMark;
        return true;
    }

    /// <summary>A number such as 1,234.5 or 1 234,5 can be read in only one way, and so tells the decimal mark.</summary>
    private bool TryReadGrouped(ReadOnlySpan<char> cell, long line, out double value)
    {
        bool byPoint = NumberText.Parse(cell, '.', out value);
        if (!byPoint && !NumberText.Parse(cell, ',', out value))
            return false;
        if (cell.ContainsAny('.', ',') && (byPoint ? _point : _comma) is null)
            Witness(ref byPoint ? ref _point : ref _comma, cell, line);
        _commaIsDecimal |= !byPoint;
        GroupsThousands |= cell.Contains('.') && cell.Contains(',');
        return true;
    }

    private void Witness(ref string? first, ReadOnlySpan<char> cell, long line)
    {
        first = $"{Words.Quote(cell)} on {Mention.Line(line)}";
        if (_point is not null && _comma is not null)
            throw new TableException($"{_point} suggests a decimal point, but {_comma} a decimal comma. {Remedy}");
    }
}
