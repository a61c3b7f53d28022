namespace RkFw.Data;

/// <summary>One of the sources that make a table.</summary>
/// <param name="Name">Its name, for messages.</param>
/// <param name="Size">Its length in bytes, if it has one, by which a cluster shares the parts out.</param>
/// <param name="Open">Opens it.</param>
internal sealed record Part(string Name, long Size, Func<Opening, Source> Open);

/// <summary>What the user asked of a fit.</summary>
internal sealed record FitRequest(ReadOptions Reading, string? Target, FitOptions Options);

/// <summary>Reads sources of any kind as one data set. On a cluster, each process reads its share of them.</summary>
internal static class DataFile
{
    private const string LibSvm = "a LIBSVM file",
        Headed = "a table with a header",
        Bare = "a table";

    public static Dataset Read(IReadOnlyList<Part> parts, FitRequest request, List<Note> notes, CancellationToken cancellation)
    {
        var processes = request.Options.Processes;
        var opening = new Opening(request.Reading, [], request.Options.Progress, cancellation);
        string name = parts.Count == 1 ? parts[0].Name : $"{parts[0].Name} and {Words.Count(parts.Count - 1, "more file")}";
        var own = Share(parts, processes);
        List<Note> ofParts = [];
        var data = Read(own.Select(part => part.Open(opening)), own.Count == 1, name, request, ofParts);

        // Files of one layout would each bring the same notes.
        string[][] gathered = processes.GatherText([.. ofParts.SelectMany(note => new[] { $"{note.Kind}", note.Marked, note.Source! })]);
        foreach (var alike in gathered.SelectMany(texts => texts.Chunk(3)).GroupBy(note => note[1]))
        {
            string likewise = alike.Count() > 1 ? $" Likewise in {Words.Count(alike.Count() - 1, "more file")}." : "";
            notes.Add(new(Enum.Parse<NoteKind>(alike.First()[0]), alike.Key + likewise, alike.First()[2]));
        }

        return data;
    }

    public static TableException NoRows(long dropped) =>
        new(
            dropped > 0
                ? $"every row has a missing value. Leave the emptiest columns out with {Setting.Ignore}."
                : "there are no rows of data."
        );

    /// <summary>One file a rank if there are enough ranks, and else runs of about equal size, so that the rows keep their order.</summary>
    private static List<Part> Share(IReadOnlyList<Part> parts, RowSums processes)
    {
        if (parts.Count <= processes.Ranks)
            return [.. parts.Skip(processes.Rank).Take(1)];

        double[] sizes = [.. parts.Select(part => part.Size + 1.0)];
        processes.Max(sizes);
        double total = sizes.Sum(),
            before = 0;
        List<Part> own = [];
        foreach (var (part, size) in parts.Zip(sizes))
        {
            if ((int)((before + size / 2) / total * processes.Ranks) == processes.Rank)
                own.Add(part);
            before += size;
        }

        return own;
    }

    private static Dataset Read(IEnumerable<Source> opened, bool isOne, string name, FitRequest request, List<Note> notes)
    {
        var processes = request.Options.Processes;
        using var sources = opened.Where(HasContent).GetEnumerator();
        bool any = sources.MoveNext();
        using var first = any ? sources.Current : null;

        // The first file of all sets the kind and the columns.
        string[] own = first is null ? [] : [first.Name, KindOf(first), .. first.Layout?.Names ?? []];
        string[] lead = processes.GatherText(own).FirstOrDefault(rank => rank.Length > 0) ?? throw NoRows(0).In(name);
        int start = (int)processes.Gather(first is null ? [] : [first.Layout?.Start ?? 0])[0];
        var columns = new TableColumns(lead[0], lead[2..], lead[1] == Headed, start);
        using IRowCollector rows =
            lead[1] == LibSvm
                ? new LibSvmReader(request)
                : TableException.Naming(name, () => new TableCollector(columns, request, isOne ? first : null));
        for (; any; any = sources.MoveNext())
        {
            using var source = sources.Current;
            if (source.IsLibSvm != (lead[1] == LibSvm))
                throw new TableException($"{source.Name} is {KindOf(source)}, but {lead[0]} is {lead[1]}. Give files of one kind.");

            source.Guard(() => rows.Add(source));
            notes.AddRange(source.Notes.Select(note => note.In(source.Name)));
        }

        List<Note> summary = [];
        var data = TableException.Naming(name, () => rows.Finish(name, summary));
        if (processes.Rank == 0)
            notes.AddRange(summary.Select(note => note.In(name)));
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
}

/// <summary>Gathers the rows of files of one kind.</summary>
internal interface IRowCollector : IDisposable
{
    /// <summary>Reads a file, and returns how many rows there now are.</summary>
    int Add(Source source);

    /// <summary>Agrees with the other processes on the columns, and makes the matrix.</summary>
    Dataset Finish(string name, List<Note> notes);
}
