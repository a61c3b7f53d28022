using System.IO.Compression;

namespace RkFw;

/// <summary>Opens a model's file, unpacks it if it is gzipped, and hands it to the reader that its name calls for.</summary>
internal static class ModelText
{
    public static StatedModel Read(string path, CancellationToken cancellation)
    {
        using var file = new MemoryStream(File.ReadAllBytes(path));
        bool isPacked = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        file.Position = 0;
        using var reader = new StreamReader(isPacked ? new GZipStream(file, CompressionMode.Decompress) : file);
        List<string> lines = [];
        try
        {
            for (; reader.ReadLine() is { } line; lines.Add(line))
                cancellation.ThrowIfCancellationRequested();
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException($"{path}, line {lines.Count + 1}: the gzip data is damaged. Fetch or compress the file again.");
        }

        bool isLp = path.EndsWith(".lp", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".lp.gz", StringComparison.OrdinalIgnoreCase);
        return isLp ? LpFile.Read([.. lines], path) : MpsFile.Read([.. lines], path);
    }
}
