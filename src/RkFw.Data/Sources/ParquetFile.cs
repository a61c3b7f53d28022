using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ParquetSharp;

namespace RkFw.Data;

/// <summary>The flat columns of a Parquet file. A column of a group of rows is unpacked only when one of its cells is asked for.</summary>
internal sealed class ParquetFile : TypedRecords, IColumnSource, IDisposable
{
    public const string Format = "Parquet file";

    private readonly ParquetFileReader _reader;
    private readonly ParquetColumn[] _columns;
    private readonly int[] _groupRows;
    private readonly Cell[]?[] _unpacked;
    private int _group,
        _row = -1;
    private long _line;

    private ParquetFile(ParquetFileReader reader, List<Note> notes)
    {
        _reader = reader;
        var schema = reader.FileMetaData.Schema;
        var timeUnits = TimeUnits(reader.FileMetaData, notes);
        ParquetColumn[] all = [.. Enumerable.Range(0, schema.NumColumns).Select(index => new ParquetColumn(schema, index, timeUnits))];
        _columns = Array.FindAll(all, column => column.IsFlat && !column.Name.StartsWith("__index_level_", StringComparison.Ordinal));
        if (all.Except(_columns).Select(column => column.Name).Distinct().ToList() is [_, ..] others)
            notes.Add(NoteKind.ColumnsLeftOut, $"left out {Mention.Columns(others)}, as only flat columns of data are read.");

        _groupRows = [.. Enumerable.Range(0, reader.FileMetaData.NumRowGroups).Select(CheckedRows)];
        if (_groupRows.Sum(rows => (double)rows) * Math.Max(1, _columns.Length) > Limits.Numbers)
            throw TooManyCells();

        Rows = _groupRows.Sum();
        _unpacked = new Cell[_columns.Length][];
    }

    public IEnumerable<string> Names => _columns.Select(column => column.Name);

    public int Rows { get; }

    public override long Line => _line;

    public override int Count => _columns.Length;

    /// <summary>A file on disk is opened by its name, so that threads can read its columns side by side.</summary>
    public static ParquetFile Open(Stream stream, List<Note> notes) => ReaderErrors.Translate(Format, () =>
        {
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnablePageChecksumVerification();
            var reader =
                stream is FileStream file && File.Exists(file.Name)
                    ? new ParquetFileReader(file.Name, properties)
                    : new(stream, properties, leaveOpen: true);
            try
            {
                return new ParquetFile(reader, notes);
            }
            catch
            {
                reader.Dispose();
                throw;
            }
        });

    public override bool Next()
    {
        _line++;
        for (_row++; _group < _groupRows.Length && _row == _groupRows[_group]; _group++)
        {
            _row = 0;
            Array.Clear(_unpacked);
        }

        return _group < _groupRows.Length;
    }

    public override string Place(long line) => Mention.Row(line);

    public override List<SampleRow> SampleTexts()
    {
        int rows = _columns.Any(column => column.HoldsText) ? Math.Min(Sample.MostRows, _groupRows.FirstOrDefault()) : 0;
        string[] Texts(int row) => [.. _columns.Select((column, cell) => column.HoldsText ? TextOf(Unpacked(cell)[row]) : "")];
        return [.. Enumerable.Range(0, rows).Select(row => new SampleRow(row + 1, Texts(row)))];
    }

    public override string? TimeUnitOf(int cell) => _columns[cell].TimeUnit;

    public bool HoldsNumbers(int cell) => _columns[cell].HoldsNumbers;

    public void ReadNumbers(int cell, Span<double> column)
    {
        try
        {
            for (int group = 0; group < _groupRows.Length; column = column[_groupRows[group++]..])
                _columns[cell].ReadNumbers(_reader, group, column[.._groupRows[group]]);
        }
        catch (Exception fault) when (ReaderErrors.IsForeign(fault))
        {
            throw ReaderErrors.Damaged(Format, fault);
        }
    }

    public void Dispose() => _reader.Dispose();

    protected override Cell At(int cell) => (_unpacked[cell] ?? Unpacked(cell))[_row];

    /// <summary>Parquet stores a duration as a plain integer. Arrow and pandas keep its unit in a schema of their own.</summary>
    private static Dictionary<string, string> TimeUnits(FileMetaData file, List<Note> notes)
    {
        Dictionary<string, string> units = [];
        if (!file.KeyValueMetadata.TryGetValue("ARROW:schema", out string? encoded))
            return units;

        try
        {
            using var arrow = new ArrowStreamReader(Convert.FromBase64String(encoded));
            foreach (var field in arrow.Schema.FieldsList)
            {
                if (field.DataType is DurationType duration)
                    units[field.Name] = ((string[])["s", "ms", "us", "ns"])[(int)duration.Unit];
            }
        }
        catch (Exception fault) when (ReaderErrors.IsForeign(fault))
        {
            notes.Add(NoteKind.Numbers, "the file's Arrow schema could not be read, so any durations are plain numbers with no unit.");
        }
        return units;
    }

    private static TableException TooManyCells() =>
        new($"the file holds more than {Words.Count(Limits.Numbers)} cells, which is the limit.");

    private Cell[] Unpacked(int cell) =>
        _unpacked[cell] ??= ReaderErrors.Translate(Format, () => _columns[cell].ReadCells(_reader, _group, _groupRows[_group]));

    private int CheckedRows(int index)
    {
        using var group = _reader.RowGroup(index);
        if (group.MetaData.TotalByteSize > Limits.RowGroupBytes)
        {
            throw new TableException(
                $"a group of rows unpacks to more than {Words.Count(Limits.RowGroupBytes)} bytes, which is the limit. Write smaller groups."
            );
        }

        return group.MetaData.NumRows <= Limits.Numbers ? checked((int)(uint)group.MetaData.NumRows) : throw TooManyCells();
    }
}
