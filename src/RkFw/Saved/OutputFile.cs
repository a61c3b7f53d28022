namespace RkFw;

/// <summary>Writes files so that nothing is lost.</summary>
internal static class OutputFile
{
    /// <summary>As many links as Linux follows.</summary>
    private const int MostLinks = 40;

    /// <summary>
    /// Writes beside the file and renames, so that the path holds either its old content or all of the new. A pipe or a device is
    /// written to, never replaced.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        if (OpenIfSpecial(path) is { } special)
        {
            using (special)
                write(special);
            return;
        }

        string target = Resolve(path),
            temporary = $"{target}.{Path.GetRandomFileName()}.tmp";
        try
        {
            using (var stream = File.Create(temporary))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (File.Exists(target) && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }

    /// <summary>The one name of a file: every link on the way followed, and each part in the case that its folder lists it in.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), MostLinks);

    private static string Resolve(string path, int linksLeft)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;

        string folder = Resolve(parent, linksLeft),
            entry = Path.GetFullPath(Path.Combine(folder, Path.GetFileName(path)));
        if (new FileInfo(entry).LinkTarget is { } link)
        {
            return linksLeft > 0
                ? Resolve(Path.Combine(folder, link), linksLeft - 1)
                : throw new IOException($"{path} is a loop of links.");
        }

        return Listed(entry);
    }

    private static string Listed(string entry)
    {
        string name = Path.GetFileName(entry);
        if (
            Path.GetDirectoryName(entry) is not { } folder
            || !Path.Exists(Path.Combine(folder, name.ToUpperInvariant()))
            || !Path.Exists(entry)
        )
        {
            return entry;
        }

        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, AttributesToSkip = 0 };
        string[] alike = Directory.GetFileSystemEntries(folder, name, options);
        return alike is [var only] ? only : entry;
    }

    /// <summary>Whatever is not an ordinary file has length 0, and cannot be cut to it.</summary>
    private static FileStream? OpenIfSpecial(string path)
    {
        string full = Path.GetFullPath(path);
        bool isDescriptor =
            full is "/dev/stdout" or "/dev/stderr"
            || full.StartsWith("/dev/fd/", StringComparison.Ordinal)
            || full.StartsWith("/proc/", StringComparison.Ordinal);
        if (!isDescriptor && new FileInfo(Resolve(path)) is not { Exists: true, Length: 0 })
            return null;

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (!stream.CanSeek)
            return stream;
        if (isDescriptor)
        {
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        try
        {
            stream.SetLength(0);
        }
        catch (Exception fault) when (fault is IOException or ArgumentException or NotSupportedException)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }
}
