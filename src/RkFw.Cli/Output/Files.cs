namespace RkFw.Cli;

/// <summary>Opens and writes files, with errors that name them.</summary>
internal static class Files
{
    public static FileStream Open(string path) =>
        Directory.Exists(path) ? throw new InputException($"{path} is a folder, not a file.")
        : !File.Exists(path) ? throw new InputException($"{path}: there is no such file.")
        : new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    /// <summary>Refuses, before any long work, an output that cannot be written or would replace another of the command's files.</summary>
    public static void CheckOutput(string? path, params IEnumerable<string?> others)
    {
        if (path is null)
            return;
        if (path.Length == 0 || Directory.Exists(path))
            throw new InputException($"{Words.Quote(path)} is not the name of a file to write.");
        if (!Directory.Exists(Path.GetDirectoryName(Resolve(path))))
            throw new InputException($"{path} cannot be written: its folder does not exist.");
        if (others.Any(other => !string.IsNullOrEmpty(other) && Resolve(other) == Resolve(path)))
            throw new UsageException($"Writing {path} would overwrite another file of this command. Choose another name.");
    }

    /// <summary>Writes beside the file and renames, so that the path holds either its old content or all of the new.</summary>
    public static void Write(string path, string text)
    {
        string target = Resolve(path),
            temporary = $"{target}.{Path.GetRandomFileName()}.tmp";
        try
        {
            if (target.StartsWith("/dev/", StringComparison.Ordinal) || path.StartsWith("/dev/", StringComparison.Ordinal))
            {
                File.WriteAllText(path, text); // A device must be written to, never replaced.
                return;
            }

            using (var stream = File.Create(temporary))
            {
                stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
                stream.Flush(flushToDisk: true);
            }

            if (File.Exists(target) && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
            throw new InputException($"{path} cannot be written: {fault.Message.Replace(temporary, target, StringComparison.Ordinal)}");
        }
    }

    private static string Resolve(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
        ?? Path.GetFullPath(path);
}
