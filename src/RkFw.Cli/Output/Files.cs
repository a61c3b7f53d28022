namespace RkFw.Cli;

/// <summary>Opens and writes files, with errors that name them.</summary>
internal static class Files
{
    public static string Existing(string path) =>
        File.Exists(path)
            ? path
            : throw new InputException(Directory.Exists(path) ? $"{path} is a folder, not a file." : $"{path}: there is no such file.");

    public static FileStream Open(string path) => new(Existing(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    /// <summary>Refuses, before any long work, an output that cannot be written or would replace another of the command's files.</summary>
    public static void CheckOutput(string? path, params IEnumerable<string?> others)
    {
        if (path is null)
            return;
        if (path.Length == 0 || Directory.Exists(path))
            throw new InputException($"{Words.Quote(path)} is not the name of a file to write.");
        if (!Directory.Exists(Path.GetDirectoryName(OutputFile.Resolve(path))))
            throw new InputException($"{path} cannot be written: its folder does not exist.");
        // Where standard input comes from a file, /dev/stdin is a link to it.
        string target = OutputFile.Resolve(path);
        bool holdsData = new FileInfo(target) is { Exists: true, Length: > 0 };
        if (
            others.Any(other =>
                !string.IsNullOrEmpty(other) && OutputFile.Resolve(other == "-" && holdsData ? "/dev/stdin" : other) == target
            )
        )
        {
            throw new UsageException($"Writing {path} would overwrite another file of this command. Choose another name.");
        }
    }

    public static void Write(string path, string text) => Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <inheritdoc cref="OutputFile.Write"/>
    public static void Write(string path, Action<Stream> write)
    {
        try
        {
            OutputFile.Write(path, write);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {fault.Message}");
        }
    }
}
