namespace RkFw.Data;

/// <summary>What a source is opened with.</summary>
/// <param name="Options">What the user said of it.</param>
/// <param name="Names">When predicting, the names that its header would have.</param>
/// <param name="Progress">Told how much of it has been read.</param>
/// <param name="Cancellation">Abandons the reading.</param>
internal sealed record Opening(
    ReadOptions Options,
    IReadOnlyList<string> Names,
    IProgress<TableProgress>? Progress,
    CancellationToken Cancellation
);

/// <summary>An open source of any kind: a table's layout and records, or the lines of a LIBSVM file.</summary>
internal sealed class Source : IDisposable
{
    private readonly List<IDisposable> _owned = [];
    private readonly Opening _opening;

    public Source(Stream stream, string name, Opening opening, bool leaveOpen)
    {
        Name = name;
        _opening = opening;
        if (!leaveOpen)
            _owned.Add(stream);
        Guard(() => Open(stream));
    }

    public Source(TypedColumns columns, string name, Opening opening)
    {
        Name = name;
        _opening = opening;
        Categories = columns.Categories;
        Take(columns.Names, Own(new RowRecords(columns.Rows, hasLines: false)));
    }

    public string Name { get; }

    public ReadOptions Options => _opening.Options;

    public CancellationToken Cancellation => _opening.Cancellation;

    public List<Note> Notes { get; } = [];

    /// <summary>Null for a LIBSVM file, and for one with nothing in it.</summary>
    public TableLayout? Layout { get; private set; }

    /// <inheritdoc cref="Layout"/>
    public Records? Records { get; private set; }

    /// <summary>Null for anything but a LIBSVM file.</summary>
    public LineReader? LibSvmLines { get; private set; }

    /// <summary>The places of the columns that the source itself declares to be categories.</summary>
    public IReadOnlyList<int> Categories { get; private set; } = [];

    public bool IsLibSvm => LibSvmLines is not null;

    public bool IsEmpty => !IsLibSvm && Layout is null;

    /// <summary>Puts the source's name on the errors of some work on it, after which it is closed.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return TableException.Naming(Name, work);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        _owned.Reverse();
        _owned.ForEach(resource => resource.Dispose());
        _owned.Clear();
    }

    private static MemoryStream InMemory(Stream stream)
    {
        var memory = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer, 0, buffer.Length)) > 0; memory.Write(buffer, 0, count))
        {
            if (memory.Length + count > Limits.WorkbookBytes)
            {
                throw new TableException(
                    $"from a pipe or gzip, this format may have {Words.Count(Limits.WorkbookBytes)} bytes. Give it as a plain file."
                );
            }
        }

        return memory;
    }

    private bool Open(Stream stream)
    {
        bool isWhole = stream.CanSeek && stream.Position == 0;
        var given = new PeekedStream(stream);
        var bytes = Own(given.Unpacked());

        bool isZip = bytes.Head is [0x50, 0x4B, 3, 4, ..],
            isWorkbook = isZip || bytes.Head is [0xD0, 0xCF, 0x11, 0xE0, ..],
            isParquet = bytes.Head.StartsWith("PAR1"u8) && bytes.Head is [_, _, _, _, < 0x20 and not (9 or 10 or 13), ..];
        if (Options.Sheet is not null && !isWorkbook)
            throw new TableException($"{Setting.Sheet} is for workbooks, and this is none.");

        if (!isWorkbook && !isParquet)
        {
            if (TextSource.IsBinary(bytes))
                throw new TableException("this is not a text file, a workbook or a Parquet file. Save it as one of those.");
            long length = stream.CanSeek ? stream.Length : 0;
            OpenText(
                new(Own(TextSource.Open(bytes, note => Notes.Add(NoteKind.Layout, note))), () =>
                    Report(length > 0 ? stream.Position / (double)length : double.NaN)
                )
            );
            return true;
        }

        var whole = isWhole && bytes == given ? stream : Own(InMemory(bytes));
        whole.Position = 0;
        Report(double.NaN);
        if (isWorkbook)
        {
            OpenSheet(Own(Workbook.Open(whole, isZip, Options, Notes)));
            return true;
        }

        var parquet = Own(ParquetFile.Open(whole, Notes));
        Take(parquet.Names, parquet);
        return true;
    }

    private void OpenText(LineReader lines)
    {
        int skipped = 0;
        while (skipped < Options.SkipLines && lines.Read())
            skipped++;

        lines.Mark();
        if (Options.IsLibSvm is null && ArffFile.Recognises(lines))
        {
            var arff = new ArffFile(lines);
            Categories = arff.Nominal;
            Take(arff.Names, Own(new RowRecords(arff.Rows(), hasLines: true)));
            return;
        }

        if (Options.IsLibSvm ?? (Options.Delimiter is null && LibSvmFormat.Recognises(lines)))
        {
            LibSvmLines = lines;
        }
        else if (Sample.Take(lines, Options.Delimiter, _opening.Names) is { } sample)
        {
            Layout = new(sample, Options, Notes);
            Records = new TextRecords(lines, sample.Delimiter);
        }

        lines.Rewind(keepMark: false);
    }

    private void OpenSheet(RowRecords records)
    {
        if (new Sample(Workbook.Sampled(records), ',', _opening.Names) is not { Body.Count: > 0 } sample)
            return;

        Layout = new(sample, Options, Notes);
        Records = records;
        Workbook.FindCodes(records, Layout);
    }

    private void Take(IEnumerable<string> names, TypedRecords records)
    {
        Layout = new(names, records.SampleTexts(), Notes);
        Records = records;
    }

    private void Report(double done)
    {
        Cancellation.ThrowIfCancellationRequested();
        _opening.Progress?.Report(new(TableStage.Reading, done, double.NaN));
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }
}
