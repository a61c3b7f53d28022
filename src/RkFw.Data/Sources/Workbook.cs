using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using ExcelDataReader;

namespace RkFw.Data;

/// <summary>One sheet of an .xlsx or .xls file. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    /// <summary>A sheet with fewer rows than this is passed over for a longer one.</summary>
    private const int CoverRows = 10;

    public static RowRecords Open(Stream stream, bool isZip, ReadOptions options, List<Note> notes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ReaderErrors.Translate("workbook", () =>
        {
            int daysBehind = isZip ? Inspect(stream) : 0;
            var reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            Choose(reader, options.Sheet, notes);
            if ((long)reader.RowCount * reader.FieldCount > Limits.Numbers)
                throw new TableException($"the sheet spans more than {Words.Count(Limits.Numbers)} cells, which is the limit.");
            var errors = isZip ? SheetErrors.Find(stream, reader.Name) : [];
            return new RowRecords(Rows(reader, errors, daysBehind).Where(row => row.Line > options.SkipLines), hasLines: true);
        });
    }

    /// <summary>The first rows as text, from which the titles and the header are found as in a text table.</summary>
    public static List<SampleRow> Sampled(RowRecords records) =>
        [
            .. records
                .First.Select(row => new SampleRow(row.Line, Array.ConvertAll(row.Cells, cell => cell.ToString())))
                .Where(row => row.Filled > 0),
        ];

    /// <summary>
    /// Numbers are often stored as text by accident, so text is guessed at. But a column of nothing but digits as text holds codes, if
    /// one has a leading zero, or if they repeat and the sheet has true numbers elsewhere.
    /// </summary>
    public static void FindCodes(RowRecords records, TableLayout layout)
    {
        var body = records.First.FindAll(row => row.Line >= layout.Preamble!.FirstLine);
        bool hasNumbers = body.Exists(row => Array.Exists(row.Cells, cell => cell.Kind == CellKind.Number));
        for (int j = layout.Start; j < layout.End; j++)
        {
            var cells = body.Select(row => row.Cells[j]).Where(cell => cell.Kind != CellKind.Missing).ToList();
            bool areDigits =
                cells.Count > 0 && cells.TrueForAll(cell => cell.Kind == CellKind.Untyped && cell.Text!.All(char.IsAsciiDigit));
            if (
                areDigits
                && (cells.Exists(cell => cell.Text is ['0', _, ..]) || (hasNumbers && 2 * cells.Distinct().Count() <= cells.Count))
            )
            {
                records.TextColumns.Add(j);
            }
        }
    }

    /// <summary>Refuses an archive that cannot be read. Returns how many days too early ExcelDataReader will give its dates.</summary>
    private static int Inspect(Stream stream)
    {
        // From 1900 to 1904. That library knows the later epoch only by the flag "1", and other writers put "true".
        const int BetweenEpochs = 1462;
        int daysBehind;
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry => entry.FullName.Replace('\\', '/').StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
                throw new TableException("this is a zip archive, but no Excel workbook. Unpack it, or save it as .xlsx or CSV.");
            if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.WorkbookBytes)
            {
                throw new TableException(
                    $"the workbook unpacks to more than {Words.Count(Limits.WorkbookBytes)} bytes, which is the limit. Save it as CSV."
                );
            }

            var workbook = SheetErrors.Part(archive, "xl/workbook.xml");
            if (workbook?.Name.NamespaceName.StartsWith("http://purl.oclc.org/ooxml/", StringComparison.Ordinal) == true)
                throw new TableException("the workbook is in the form Strict Open XML. Save it as an ordinary .xlsx workbook, or as CSV.");
            daysBehind = workbook?.Descendants().Attributes("date1904").Any(flag => flag.Value == "true") == true ? BetweenEpochs : 0;
        }
        stream.Position = 0;
        return daysBehind;
    }

    private static void Choose(IExcelDataReader reader, string? wanted, List<Note> notes)
    {
        List<(string Name, bool IsVisible, int Rows)> sheets = [];
        do sheets.Add((reader.Name, reader.VisibleState == "visible", reader.FieldCount > 1 ? reader.RowCount : 0));
        while (reader.NextResult());

        // A cover sheet of a few lines often comes before the data.
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        int most = sheets.Max(sheet => sheet.IsVisible ? sheet.Rows : 0),
            chosen = Math.Max(0, sheets.FindIndex(sheet => sheet.IsVisible && sheet.Rows > 0 && sheet.Rows >= Math.Min(most, CoverRows)));
        if (wanted is not null)
        {
            chosen = Find(names, wanted);
        }
        else if (sheets.Count(sheet => sheet.Rows > 0) > 1)
        {
            notes.Add(
                NoteKind.Layout,
                $"read the sheet {Words.Quote(names[chosen])} of {Words.List(names)}. Choose another with {Setting.Sheet}."
            );
        }

        reader.Reset();
        for (int i = 0; i < chosen; i++)
            reader.NextResult();
    }

    private static int Find(string[] names, string wanted)
    {
        if (Cells.Finder(names)(wanted) is >= 0 and int named)
            return named;
        return
            int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Length
            ? number - 1
            : throw new TableException($"{Setting.Sheet}: no sheet is named {Words.Quote(wanted)}. The sheets are {Words.List(names)}.");
    }

    /// <summary>Empty rows wait until a full one follows, as a sheet's formatting often runs far below its data.</summary>
    private static IEnumerable<TypedRow> Rows(IExcelDataReader reader, Dictionary<(int Row, int Column), string> errors, int daysBehind)
    {
        using (reader)
        {
            // A cell that is merged downwards holds for each row that it covers.
            var merged = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
            var covering = new (Cell Cell, int LastRow)[reader.FieldCount];
            for (int row = 0, lastFull = -1; ReaderErrors.Translate("workbook", reader.Read); row++)
            {
                Cell[] cells =
                [
                    .. covering.Select(
                        (above, j) =>
                            row > 0 && row <= above.LastRow
                                ? above.Cell
                                : CellOf(reader.GetValue(j), errors.GetValueOrDefault((row, j)), daysBehind)
                    ),
                ];
                foreach (var range in merged[row].Where(range => range.FromColumn < cells.Length))
                    covering[range.FromColumn] = (cells[range.FromColumn], range.ToRow);
                if (Array.TrueForAll(cells, cell => cell.Kind == CellKind.Missing))
                    continue;

                while (++lastFull < row)
                    yield return new(lastFull + 1, new Cell[cells.Length]);
                yield return new(row + 1, cells);
            }
        }
    }

    /// <summary>A duration is the number of days that the sheet itself holds. The epoch of 1900 counts a 29 February that never was.</summary>
    private static Cell CellOf(object? value, string? error, int daysBehind) =>
        value switch
        {
            _ when error is not null => new(CellKind.Error, Text: error),
            string text => Cell.Of(text, CellKind.Untyped),
            TimeSpan duration => Cell.Of(duration.TotalDays) with { TimeUnit = "d" },
            DateTime date when daysBehind > 0 => Cell.From(date.AddDays(date < new DateTime(1900, 3, 1) ? daysBehind - 1 : daysBehind)),
            _ => Cell.From(value),
        };
}
