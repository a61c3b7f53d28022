namespace RkFw.Cli;

/// <summary>An open data file of any kind, as lines of a table or of LIBSVM.</summary>
internal sealed class Source : IDisposable
{
    private readonly List<IDisposable> _owned = [];

    /// <param name="stream">The bytes, which this closes.</param>
    /// <param name="name">The file, for messages.</param>
    /// <param name="options">What the user said of it.</param>
    /// <param name="onRead">Told the share of the file that has been read.</param>
    public Source(Stream stream, string name, ReadOptions options, Action<double>? onRead = null)
    {
        Name = name;
        Options = options;
        _owned.Add(stream);
        long length = stream.CanSeek ? stream.Length : 0;
        Lines = Guard(() => new LineReader(Open(stream), () => onRead?.Invoke(length > 0 ? stream.Position / (double)length : double.NaN)));
        Guard(Detect);
    }

    public string Name { get; }

    /// <summary>The user's, and what the format itself settles.</summary>
    public ReadOptions Options { get; private set; }

    public LineReader Lines { get; private set; }

    public List<string> Notes { get; } = [];

    /// <summary>Null for a LIBSVM file, and for one with nothing in it.</summary>
    public TableLayout? Layout { get; private set; }

    public bool IsLibSvm { get; private set; }

    public bool IsEmpty => !IsLibSvm && Layout is null;

    /// <summary>Puts the file's name before the errors of some work on it.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException fault)
        {
            Dispose();
            throw new InputException($"{Name}: {fault.Message}");
        }
    }

    public void Dispose() => _owned.ForEach(resource => resource.Dispose());

    private bool Detect()
    {
        int skipped = 0;
        while (skipped < Options.SkipLines && Lines.Read())
            skipped++;
        Lines.Mark();
        if (Options.IsLibSvm is null && ArffFile.Recognises(Lines))
        {
            var arff = new ArffFile(Lines);
            Options = RowText.Adapt(Options) with { HasHeader = true, Declared = arff.Nominal };
            Lines = new(Own(new RowText(arff.Rows())), null);
            Lines.Mark();
        }

        IsLibSvm = Options.IsLibSvm ?? (Options.Delimiter is null && LibSvmReader.Recognises(Lines));
        if (!IsLibSvm && Sample.Take(Lines, Options.Delimiter) is { } sample)
            Layout = new(sample, Options, Notes);
        Lines.Rewind(keepMark: false);
        return true;
    }

    private TextReader Open(Stream stream)
    {
        var bytes = new PeekedStream(stream);
        bool isPacked = bytes.Head is [0x1F, 0x8B, ..];
        if (isPacked)
            bytes = new(Own(new GzipSource(bytes)));

        bool isZip = bytes.Head is [0x50, 0x4B, 3, 4, ..],
            isWorkbook = isZip || bytes.Head is [0xD0, 0xCF, 0x11, 0xE0, ..],
            isParquet = bytes.Head.StartsWith("PAR1"u8) && bytes.Head is [_, _, _, _, < 0x20 and not (9 or 10 or 13), ..];
        if (Options.Sheet is not null && !isWorkbook)
            throw new InputException("--sheet is for workbooks, and this is none.");
        if (!isWorkbook && !isParquet)
            return Own(TextSource.Open(bytes, Notes));

        var whole = stream.CanSeek && !isPacked ? stream : Own(InMemory(bytes));
        whole.Position = 0;
        bool usesComma = isWorkbook && Options.DecimalMark == ',';
        Options = RowText.Adapt(Options, usesComma) with { HasHeader = isParquet ? true : Options.HasHeader };
        return Own(isParquet ? ParquetFile.Open(whole, Notes) : Workbook.Open(whole, isZip, Options.Sheet, usesComma, Notes));
    }

    private static MemoryStream InMemory(Stream stream)
    {
        var memory = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer, 0, buffer.Length)) > 0; memory.Write(buffer, 0, count))
        {
            if (memory.Length + count > Limits.WorkbookBytes)
            {
                throw new InputException(
                    $"from a pipe or gzip, this format may have {Limits.WorkbookBytes:N0} bytes. Give it as a plain file."
                );
            }
        }

        return memory;
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }
}
