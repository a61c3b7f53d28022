namespace RkFw.Cli;

/// <summary>Reads data files of any supported kind as one data set. On a cluster, each process reads its share of them.</summary>
internal static class DataFile
{
    private const string LibSvm = "a LIBSVM file",
        Headed = "a table with a header",
        Bare = "a table";

    private const int WorthCollecting = 1_000_000;

    /// <summary>Reads the files, or standard input for "-". Notes on how they were read go to standard error.</summary>
    public static Dataset Read(string[] paths, ReadOptions options, Terminal terminal)
    {
        List<string> notes = [];
        string name = paths.Length == 1 ? NameOf(paths[0]) : $"{paths[0]} and {Words.Count(paths.Length - 1, "more file")}";
        var data = terminal.Work($"Reading {Path.GetFileName(name)}", meter =>
            Read(Share(paths, options.Processes).Select(path => Open(path, options, terminal, meter)), name, options, notes)
        );

        // A sparse matrix is built from larger stores, which the collector would otherwise hold on to throughout the fit.
        if (data.Matrix is SparseMatrix { Entries: > WorthCollecting })
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);

        // Files of one layout would each bring the same notes.
        foreach (
            var alike in options
                .Processes.GatherText(notes)
                .SelectMany(all => all)
                .GroupBy(note => note[(note.IndexOf(": ", StringComparison.Ordinal) + 1)..])
        )
        {
            terminal.Note(alike.First() + (alike.Count() > 1 ? $" Likewise in {Words.Count(alike.Count() - 1, "more file")}." : ""));
        }

        return data;
    }

    public static Dataset Read(Stream stream, string name, ReadOptions options, List<string> notes) =>
        Read([new Source(stream, name, options)], name, options, notes);

    public static Source Open(string path, ReadOptions options, Terminal terminal, Meter meter) =>
        new(path == "-" ? terminal.In : Files.Open(path), NameOf(path), options, done => meter.Done = done);

    public static InputException NoRows(long dropped) =>
        new(dropped > 0 ? "every row has a missing value. Leave the emptiest columns out with --ignore." : "there are no rows of data.");

    public static InputException TooManyNumbers(long line) =>
        new(
            $"line {line}: the data holds more than {Limits.Numbers:N0} numbers, which is the limit. Split it over the ranks of a cluster."
        );

    private static string NameOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>One file a rank if there are enough ranks, and else runs of about equal size, so that the rows keep their order.</summary>
    private static IEnumerable<string> Share(string[] paths, RowSums processes)
    {
        if (paths.Length <= processes.Ranks)
            return paths.Skip(processes.Rank).Take(1);

        double[] sizes = [.. paths.Select(path => File.Exists(path) ? new FileInfo(path).Length + 1.0 : 1)];
        processes.Max(sizes);
        double total = sizes.Sum(),
            before = 0;
        List<string> own = [];
        foreach (var (path, size) in paths.Zip(sizes))
        {
            if ((int)((before + size / 2) / total * processes.Ranks) == processes.Rank)
                own.Add(path);
            before += size;
        }

        return own;
    }

    private static Dataset Read(IEnumerable<Source> opened, string name, ReadOptions options, List<string> notes)
    {
        using var sources = opened.Where(HasContent).GetEnumerator();
        bool any = sources.MoveNext();

        // The first file of all sets the kind and the columns.
        string[] own = any ? [sources.Current.Name, KindOf(sources.Current), .. sources.Current.Layout?.Names ?? []] : [];
        string[] lead = options.Processes.GatherText(own).FirstOrDefault(rank => rank.Length > 0)
            ?? throw new InputException($"{name}: {NoRows(0).Message}");
        int start = (int)options.Processes.Gather(any ? [sources.Current.Layout?.Start ?? 0] : [])[0];
        var columns = new TableColumns(lead[0], lead[2..], lead[1] == Headed, start);
        using IRowCollector rows = lead[1] == LibSvm ? new LibSvmReader(options) : Named(name, () => new TableCollector(columns, options));
        for (; any; any = sources.MoveNext())
        {
            using var source = sources.Current;
            if (source.IsLibSvm != (lead[1] == LibSvm))
                throw new InputException($"{source.Name} is {KindOf(source)}, but {lead[0]} is {lead[1]}. Give files of one kind.");
            source.Guard(() => rows.Add(source));
            notes.AddRange(source.Notes.Select(note => $"{source.Name}: {note}"));
        }

        List<string> summary = [];
        var data = Named(name, () => rows.Finish(name, summary));
        if (options.Processes.Rank == 0)
            notes.AddRange(summary.Select(note => $"{name}: {note}"));
        return data;
    }

    private static bool HasContent(Source source)
    {
        if (source.IsEmpty)
            source.Dispose();
        return !source.IsEmpty;
    }

    private static string KindOf(Source source)
    {
        if (source.IsLibSvm)
            return LibSvm;
        return source.Layout!.HasHeader ? Headed : Bare;
    }

    private static T Named<T>(string name, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException fault)
        {
            throw new InputException($"{name}: {fault.Message}");
        }
    }
}

/// <summary>Gathers the rows of files of one kind.</summary>
internal interface IRowCollector : IDisposable
{
    /// <summary>Reads a file, and returns how many rows there now are.</summary>
    int Add(Source source);

    /// <summary>Agrees with the other processes on the columns, and makes the matrix.</summary>
    Dataset Finish(string name, List<string> notes);
}
