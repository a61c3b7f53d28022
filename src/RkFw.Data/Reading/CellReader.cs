using System.Globalization;
using System.Runtime.CompilerServices;

namespace RkFw.Data;

/// <summary>What is known of a column before its cells are read, from the options, the first rows or the model.</summary>
/// <param name="Cell">Its place in a record.</param>
/// <param name="IsNumeric">Whether it holds numbers, so that a dash or a spreadsheet's error is a missing one.</param>
/// <param name="ParsesText">Whether even a cell that is typed as text may spell a number.</param>
/// <param name="Unit">The unit that its numbers may carry.</param>
/// <param name="Term">When predicting a category, its levels.</param>
internal sealed record ColumnRule(int Cell, bool IsNumeric, bool ParsesText, string? Unit = null, Term? Term = null);

/// <summary>Says what each cell of a record is. A typed cell is taken at its word, and only untyped text is guessed at.</summary>
internal sealed class CellReader(Records records, NumberReader numbers, ReadOptions options)
{
    private readonly string[] _missingWords = [.. options.Missing],
        _keptWords = [.. options.NotMissing];
    private readonly double[] _missingNumbers =
    [
        .. options.Missing.Select(word => NumberText.ValueOf(word, numbers.Mark ?? '.') ?? NumberText.ValueOf(word, ',')).OfType<double>(),
    ];

    private Func<ReadOnlySpan<char>, double?>? _parseAmount;
    private int _column;

    /// <summary>The spreadsheet errors and dashes that were taken for missing, each with the places of the columns that had it.</summary>
    public Dictionary<string, SortedSet<int>> TakenForMissing { get; } = [];

    /// <summary>Never returns <see cref="CellKind.Untyped"/> or <see cref="CellKind.Error"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellKind Read(ColumnRule column, out double number)
    {
        var kind = records.KindOf(column.Cell, column.Unit, out number);
        if (kind == CellKind.Untyped || (kind == CellKind.Text && column.ParsesText))
            kind = Guess(column, records.Text(column.Cell), out number);
        else if (kind == CellKind.Text && IsAmong(_missingWords, records.Text(column.Cell).Span))
            kind = CellKind.Missing;

        if (kind == CellKind.Error)
        {
            string text = records.Text(column.Cell).Span.ToString();
            TakenForMissing.TryAdd(text, []);
            TakenForMissing[text].Add(column.Cell);
        }

        bool isMissing =
            kind == CellKind.Error || (kind == CellKind.Number && _missingNumbers.Length > 0 && _missingNumbers.Contains(number));
        return isMissing ? CellKind.Missing : kind;
    }

    /// <summary>
    /// The level that a number stands for in a category. Its spelling is kept, as 3.1 and 3.10 are two versions and a long code has more
    /// digits than a double. Only a fraction of zeros is dropped, which programs add to a column of whole numbers.
    /// </summary>
    public static string Level(ReadOnlySpan<char> cell, double number)
    {
        string text = cell.ToString().Replace(',', '.');
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        if (text is ['+' or '.', ..] || !double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double spelt) || spelt != number)
            return Cells.Level(number);

        return text.TrimEnd('0') is [.. var whole, '.'] ? whole : text;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CellKind Guess(ColumnRule column, CellText cell, out double number)
    {
        var text = cell.Span;
        number = 0;
        if (text.IsEmpty || IsAmong(_missingWords, text))
            return CellKind.Missing;
        if (!char.IsAsciiDigit(text[^1]) && Cells.IsMissing(text))
        {
            bool isLevel = column.Term?.HasLevel(text.ToString()) ?? (!column.IsNumeric && IsAmong(_keptWords, text));
            return isLevel ? CellKind.Text : CellKind.Missing;
        }
        if (numbers.TryRead(cell, records.Line, column.Cell, out number))
            return CellKind.Number;
        _column = column.Cell;
        return Amounts.Read(text, column.Unit, column.IsNumeric, _parseAmount ??= ParseAmount, out number);
    }

    private double? ParseAmount(ReadOnlySpan<char> amount) =>
        numbers.TryRead(new(amount, amount.Length), records.Line, _column, out double number) ? number : null;

    private static bool IsAmong(string[] words, ReadOnlySpan<char> text)
    {
        foreach (string word in words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }
}
