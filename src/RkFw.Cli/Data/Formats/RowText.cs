using System.Globalization;

namespace RkFw.Cli;

/// <summary>
/// Presents rows of typed cells as lines of CSV, so that a workbook, a Parquet file and an ARFF file go through the very reader that
/// a text table does, and give the same model.
/// </summary>
/// <param name="rows">The cells.</param>
/// <param name="usesComma">Whether numbers that were typed as text have a decimal comma. True numbers are then written with one too.</param>
internal sealed class RowText(IEnumerable<IEnumerable<object?>> rows, bool usesComma = false) : TextReader
{
    private readonly IEnumerator<IEnumerable<object?>> _rows = rows.GetEnumerator();
    private ReadOnlyMemory<char> _line;

    /// <summary>How to read the lines: the delimiter and the decimal mark are this class's own.</summary>
    public static ReadOptions Adapt(ReadOptions options, bool usesComma = false) =>
        options with
        {
            IsLibSvm = false,
            Delimiter = ',',
            DecimalMark = usesComma ? ',' : '.',
        };

    public override int Read(Span<char> buffer)
    {
        if (_line.IsEmpty && _rows.MoveNext())
            _line = (string.Join(',', _rows.Current.Select(Cell)) + "\n").AsMemory();
        int count = Math.Min(buffer.Length, _line.Length);
        _line.Span[..count].CopyTo(buffer);
        _line = _line[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _rows.Dispose();
        base.Dispose(disposing);
    }

    private string Cell(object? value) =>
        value switch
        {
            string text => $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
            double number when usesComma => Cell(number.ToString(CultureInfo.InvariantCulture).Replace('.', ',')),
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            DateOnly day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
