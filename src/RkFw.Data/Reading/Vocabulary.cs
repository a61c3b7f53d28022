using System.Runtime.CompilerServices;

namespace RkFw.Data;

/// <summary>
/// The words of one column. What the column is can be told only once it is all read, so until then a cell is stored as a number:
/// itself, or a NaN that carries its word's code in the bits that a float keeps too.
/// </summary>
/// <param name="joinsSpaces">Whether words that differ only in the kind of their spaces are one level. A saved model sees to that itself.</param>
internal sealed class Vocabulary(bool joinsSpaces)
{
    /// <summary>The code of a missing cell. Words count from 1.</summary>
    public const int Missing = 0;

    private const int Shift = 29,
        CodeBits = 22;

    private readonly Dictionary<string, int> _codes = [];
    private long _cells;

    /// <summary>Each code's level.</summary>
    public List<string> Levels { get; } = [Cells.MissingLevel];

    /// <summary>Whether there were more words than can be levels, nearly all distinct. The rest were not kept.</summary>
    public bool IsFreeText { get; private set; }

    /// <summary>The first word, with its place.</summary>
    public string? FirstWord { get; set; }

    /// <summary>The first missing cell's place.</summary>
    public string? FirstMissing { get; set; }

    /// <summary>The first word, such as NA, that was taken for a missing value without being asked.</summary>
    public string? MissingWord { get; set; }

    /// <summary>The unit that its numbers carry.</summary>
    public string? Unit { get; set; }

    /// <summary>How many of its words the source types as dates or times.</summary>
    public long Times { get; set; }

    /// <summary>Why no model can use the column, if none can.</summary>
    public string? Unusable { get; set; }

    public static double Box(int code) => BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_0000 | ((long)code << Shift));

    /// <summary>The code in a NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Unbox(double cell) => (int)(BitConverter.DoubleToInt64Bits(cell) >> Shift) & ((1 << CodeBits) - 1);

    /// <summary>The word's code; null if there are more levels than the limit, and they repeat.</summary>
    public int? Code(ReadOnlySpan<char> word)
    {
        _cells++;
        if (_codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(word, out int code))
            return code;
        if (Levels.Count > Limits.Levels)
        {
            IsFreeText |= _cells < 2L * Limits.Levels;
            return IsFreeText ? Missing : null;
        }

        string written = word.ToString();
        Levels.Add(Cells.Level(joinsSpaces ? Cells.WithPlainSpaces(written) : written));
        return _codes[written] = Levels.Count - 1;
    }

    /// <summary>The level of a stored cell.</summary>
    public string LevelOf(double cell) => double.IsNaN(cell) ? Levels[Unbox(cell)] : Cells.Level(cell);
}
