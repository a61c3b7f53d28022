using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace RkFw.Cli;

/// <summary>One sheet of an .xlsx or .xls file. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    /// <summary>A sheet with fewer rows than this is passed over for a longer one.</summary>
    private const int CoverRows = 10;

    public static TextReader Open(Stream stream, bool isZip, string? sheet, bool usesComma, List<string> notes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return Foreign.Read("workbook", () =>
        {
            if (isZip)
                CheckArchive(stream);
            var reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            Choose(reader, sheet, notes);
            if ((long)reader.RowCount * reader.FieldCount > Limits.Numbers)
                throw new InputException($"the sheet spans more than {Limits.Numbers:N0} cells, which is the limit.");
            return new RowText(Rows(reader), usesComma);
        });
    }

    private static void CheckArchive(Stream stream)
    {
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry => entry.FullName.Replace('\\', '/').StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
                throw new InputException("this is a zip archive, but no Excel workbook. Unpack it, or save it as .xlsx or CSV.");
            if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.WorkbookBytes)
            {
                throw new InputException(
                    $"the workbook unpacks to more than {Limits.WorkbookBytes:N0} bytes, which is the limit. Save it as CSV."
                );
            }
        }

        stream.Position = 0;
    }

    private static void Choose(IExcelDataReader reader, string? wanted, List<string> notes)
    {
        List<(string Name, bool IsVisible, int Rows)> sheets = [];
        do sheets.Add((reader.Name, reader.VisibleState == "visible", reader.FieldCount > 1 ? reader.RowCount : 0));
        while (reader.NextResult());

        // A cover sheet of a few lines often comes before the data.
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        int most = sheets.Max(sheet => sheet.IsVisible ? sheet.Rows : 0),
            chosen = Math.Max(0, sheets.FindIndex(sheet => sheet.IsVisible && sheet.Rows > 0 && sheet.Rows >= Math.Min(most, CoverRows)));
        if (wanted is not null)
            chosen = Find(names, wanted);
        else if (sheets.Count(sheet => sheet.Rows > 0) > 1)
            notes.Add($"read the sheet {Words.Quote(names[chosen])} of {Words.List(names)}. Choose another with --sheet.");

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
            : throw new InputException($"--sheet: no sheet is named {Words.Quote(wanted)}. The sheets are {Words.List(names)}.");
    }

    /// <summary>Empty rows wait until a full one follows, as a sheet's formatting often runs far below its data.</summary>
    private static IEnumerable<object?[]> Rows(IExcelDataReader reader)
    {
        using (reader)
        {
            int empty = 0;
            while (Foreign.Read("workbook", reader.Read))
            {
                object?[] row = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)];
                if (row.All(cell => cell is null))
                {
                    empty++;
                    continue;
                }

                for (; empty > 0; empty--)
                    yield return new object?[row.Length];
                yield return row;
            }
        }
    }
}
