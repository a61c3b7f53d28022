namespace RkFw;

/// <summary>Opens a model's file, unpacks it if it is gzipped, and hands it to the reader that its name calls for.</summary>
internal static class ModelText
{
    public static StatedModel Read(string path, CancellationToken cancellation)
    {
        using var file = File.OpenRead(path);
        List<string> lines = [],
            notes = [];
        try
        {
            using var reader = TextSource.Open(new PeekedStream(file).Unpacked(), note => notes.Add($"{path}: {note}"));
            for (; reader.ReadLine() is { } line; lines.Add(line))
                cancellation.ThrowIfCancellationRequested();
        }
        catch (InvalidDataException fault)
        {
            throw new InvalidDataException($"{path}, line {lines.Count + 1}: {fault.Message}");
        }

        bool isLp = path.EndsWith(".lp", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".lp.gz", StringComparison.OrdinalIgnoreCase);
        var model = isLp ? LpFile.Read([.. lines], path) : MpsFile.Read([.. lines], path);
        model.Warnings.AddRange(notes);
        return model;
    }
}
