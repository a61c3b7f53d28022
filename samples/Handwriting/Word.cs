using System.Globalization;
using System.IO.Compression;

namespace Handwriting;

/// <summary>A written word: its letters, from 0 for a, and for each the features that are 1. Those are its dark pixels, and a constant.</summary>
public sealed record Word(int Fold, int[] Letters, int[][] Features)
{
    public const int Pixels = 128,
        Alphabet = 26;

    /// <summary>Reads gzipped lines of a fold, a word, and 32 hex digits a letter, as for Kassel and Taskar's OCR words.</summary>
    public static Word[] Read(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        return
        [
            .. from line in reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
            let fields = line.Split(' ')
            select new Word(
                int.Parse(fields[0], CultureInfo.InvariantCulture),
                [.. fields[1].Select(letter => letter - 'a')],
                [.. fields[2..].Select(Convert.FromHexString).Select(rows => Dark(pixel => (rows[pixel / 8] << pixel % 8 & 0x80) != 0))]
            ),
        ];
    }

    /// <summary>Words in ten folds. Each letter has a random shape, of which a writer gets a fifth of the pixels wrong.</summary>
    public static Word[] MakeUp(int count, Random random)
    {
        string[] vocabulary =
        [
            "oracle",
            "vertex",
            "simplex",
            "gradient",
            "convex",
            "hull",
            "duality",
            "gap",
            "sparse",
            "block",
            "frank",
            "wolfe",
        ];
        bool[][] shapes =
        [
            .. Enumerable.Range(0, Alphabet).Select(_ => Enumerable.Range(0, Pixels).Select(_ => random.NextDouble() < 0.15).ToArray()),
        ];
        return
        [
            .. from index in Enumerable.Range(0, count)
            let letters = vocabulary[random.Next(vocabulary.Length)].Select(letter => letter - 'a').ToArray()
            select new Word(
                index % 10,
                letters,
                [.. letters.Select(letter => Dark(pixel => shapes[letter][pixel] ^ random.NextDouble() < 0.2))]
            ),
        ];
    }

    private static int[] Dark(Func<int, bool> isDark) => [.. Enumerable.Range(0, Pixels).Where(isDark), Pixels];
}
