using System.Globalization;

namespace RkFw.Data;

/// <summary>
/// Sorts the lines above a table's data into its header and those to pass over. What cannot be told for sure is an error
/// that names the option to settle it.
/// </summary>
internal sealed class Preamble
{
    private readonly Sample _sample;

    public Preamble(Sample sample, bool? hasHeader)
    {
        _sample = sample;
        var rows = sample.Rows;
        Header = hasHeader == false ? null : sample.Header;
        int first = 0;
        if (Header is null)
        {
            first = rows.FindIndex(row => row == FirstOfBody || !(row.IsComment || IsTitle(row)));

            // Of several rows of words, the names are those that differ most: a row of units repeats itself.
            var words = rows.Take(first).Select(Uncommented).Where(row => hasHeader != false && !row.HasNumber && FitsAsHeader(row));
            Header = words.MaxBy(row => (row.Cells.Distinct().Count(cell => cell != ""), row.Line));
            if (Header is null && IsCountLine(rows[first]))
                Counts = rows[first++];
            if (Header is null && (hasHeader ?? HoldsNames(rows[first])))
                Header = Uncommented(rows[first]);
        }

        // Under a header, a row as wide as the table is a record however little it holds, unless it has words in place of numbers.
        var passed = rows.SkipWhile(row => row.Line <= Header?.Line).TakeWhile(row => !IsRecord(row));
        FirstLine = Header is null ? rows[first].Line : (passed.LastOrDefault() ?? Header).Line + 1;
    }

    public SampleRow? Header { get; }

    /// <summary>A first line that seems to count the rows and columns, as several tools write. The reader checks it.</summary>
    public SampleRow? Counts { get; }

    /// <summary>The first line that can hold data.</summary>
    public long FirstLine { get; }

    public IEnumerable<SampleRow> Skipped => _sample.Rows.Where(row => row.Line < FirstLine && row.Line != Header?.Line);

    private SampleRow FirstOfBody => _sample.Body[0];

    private int Columns => _sample.Filled;

    private bool IsRecord(SampleRow row) =>
        (!row.IsComment || _sample.Body.Contains(row))
        && (row.Cells.Length == FirstOfBody.Cells.Length ? row.HasNumber || MisplacedWord(row) < 0 : !IsTitle(row));

    private bool IsCountLine(SampleRow row) =>
        row != FirstOfBody && row.Filled <= 3 && row.Filled < Columns && Enumerable.Range(0, row.Filled).All(row.IsInteger);

    private bool IsTitle(SampleRow row)
    {
        int words = Enumerable.Range(0, row.Filled).Count(row.IsText);
        int numbers = row.IsNumber.Count(isNumber => isNumber);
        if (row.Cells.Length != FirstOfBody.Cells.Length)
            return words > 0 && (numbers == 0 || (words >= numbers && !FitsAsHeader(row)));

        // With words only where the body has them too, it is a row whose numbers are all missing.
        return words > 0 && numbers == 0 && (row.IsLoneCell || MisplacedWord(row) >= 0);
    }

    /// <summary>The first column of numbers in which this row has a word, or −1.</summary>
    private int MisplacedWord(SampleRow row) => Enumerable.Range(0, Columns).FirstOrDefault(j => _sample.IsNumeric(j) && row.IsText(j), -1);

    private bool FitsAsHeader(SampleRow row)
    {
        bool omitsRowNames = row.Filled == Columns - 1 && Sample.HoldsRowNames(_sample.Body, 0);

        // A lone cell is a title, however it is padded, unless there is only one column for it to name.
        if (row.IsLoneCell && Columns > 1)
            return Columns == 2 && (row[0] == "" || (row.Cells.Length == 1 && omitsRowNames && !_sample.IsNumeric(0)));

        // Delimited words right above the table are its header even if one is missing or spare, which is then an error.
        bool miscounted =
            _sample.Delimiter != ' ' && row.Line + 1 == FirstOfBody.Line && Columns > 2 && Math.Abs(row.Filled - Columns) == 1;
        return row.Filled == Columns || row.Cells.Length == FirstOfBody.Cells.Length || omitsRowNames || (miscounted && !row.IsComment);
    }

    /// <summary>Whether a first row with numbers in it is a header after all: years, say, or pandas' 0, 1, 2.</summary>
    private bool HoldsNames(SampleRow row)
    {
        int[] numbers = [.. Enumerable.Range(0, Math.Min(Columns, row.Filled)).Where(j => row.IsNumber[j])];
        long? start = StartOfCount(row, numbers);
        if (start == 0 && row[0] == "" && _sample.Body.Count > 1 && _sample.Body.Skip(1).All(other => other[0] != ""))
            return true;

        int word = MisplacedWord(row);
        if (!row.HasNumber && (word >= 0 || !Enumerable.Range(0, Columns).Any(_sample.IsNumeric)))
            return word >= 0 || IsUnlikeItsColumns(row);
        if (HoldsSeries(row, numbers))
            return true;
        if (word < 0 && HoldsYears(row, numbers))
            return numbers.Length > 2 ? true : throw Ambiguous(row, "its numbers are years, and those below are not");
        if (word < 0)
        {
            bool countsOverFractions = start == 0 && numbers.Length > 2 && numbers[..^1].All(HasFractions);
            return countsOverFractions ? throw Ambiguous(row, "it counts 0, 1, 2 as pandas names columns") : false;
        }

        bool mostlyWords = 2 * numbers.Length < Enumerable.Range(0, Columns).Count(_sample.IsNumeric);
        return mostlyWords || (start is not null && numbers.Length > 2)
            ? true
            : throw Ambiguous(row, $"it has numbers, but {Words.Quote(row[word])} in column {word + 1}");
    }

    /// <summary>In a table of words, names do not come again below, and levels do.</summary>
    private bool IsUnlikeItsColumns(SampleRow row) =>
        2 * Enumerable.Range(0, Columns).Count(j => _sample.Body.Any(other => other != row && other[j] == row[j])) < Columns;

    /// <summary>Whether all of a row's numbers are years at even steps, over columns that hold mostly other numbers.</summary>
    private bool HoldsYears(SampleRow row, int[] numbers)
    {
        static int? Year(SampleRow row, int j) =>
            int.TryParse(row[j], NumberStyles.None, CultureInfo.InvariantCulture, out int year) && year is >= 1800 and <= 2100
                ? year
                : null;
        int?[] years = [.. numbers.Select(j => Year(row, j))];
        return years is [{ } first, { } second, ..]
            && Math.Abs(second - first) is >= 1 and <= 10
            && years.Index().All(year => year.Item == first + year.Index * (second - first))
            && numbers.All(j => 2 * _sample.Body.Count(other => other != row && Year(other, j) is not null) < _sample.Body.Count - 1);
    }

    /// <summary>Whether a row's numbers rise or fall throughout, as wavelengths do, and nearly all lie far from those below them.</summary>
    private bool HoldsSeries(SampleRow row, int[] numbers)
    {
        const int FewestRows = 5,
            Ranges = 3;
        static double Value(string cell) => NumberText.ValueOf(cell, '.') ?? NumberText.ValueOf(cell, ',') ?? double.NaN;
        bool IsFar(int j)
        {
            double[] below = [.. _sample.Body.Where(other => other != row && other.IsNumber[j]).Select(other => Value(other[j]))];
            return below.Length >= FewestRows && Math.Abs(Value(row[j]) - below.Average()) > Ranges * (below.Max() - below.Min());
        }

        var steps = numbers.Zip(numbers.Skip(1), (before, after) => Value(row[after]) - Value(row[before]));
        return numbers.Length > 2
            && (steps.All(step => step > 0) || steps.All(step => step < 0))
            && numbers.Count(IsFar) >= Math.Max(3, 0.75 * numbers.Length);
    }

    /// <summary>The first of these cells, if there are several and they count up in ones.</summary>
    private static long? StartOfCount(SampleRow row, int[] columns)
    {
        if (columns.Length < 2 || !columns.All(row.IsInteger))
            return null;
        long[] values = [.. columns.Select(j => long.Parse(row[j], CultureInfo.InvariantCulture))];
        return values.Index().All(value => value.Item == values[0] + value.Index) ? values[0] : null;
    }

    private bool HasFractions(int column) => _sample.Body.Any(row => row.IsNumber[column] && !row.IsInteger(column));

    /// <summary>NumPy writes its header as a comment.</summary>
    private SampleRow Uncommented(SampleRow row) =>
        row.Cells switch
        {
            ["#", _, ..] when _sample.Delimiter == ' ' => new(row.Line, row.Cells[1..]),
            [['#', ' ', .. var name], .. var rest] => new(row.Line, [name, .. rest]),
            _ => row,
        };

    private static TableException Ambiguous(SampleRow row, string why) =>
        new($"{Mention.Line(row.Line)} could be a header or a row of data: {why}. Settle it with {Setting.Header} or {Setting.NoHeader}.");
}
