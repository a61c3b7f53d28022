namespace RkFw.Data;

/// <summary>The sizes past which a data file is refused, as soon as the reader meets them.</summary>
internal static class Limits
{
    public const int LineLength = 64_000_000;
    public const int Numbers = 2_000_000_000;
    public const int LibSvmIndex = 100_000_000;
    public const int Levels = 100_000;
    public const long WorkbookBytes = 2_000_000_000;
    public const long RowGroupBytes = 4_000_000_000;

    public static TableException TooManyNumbers(string place) =>
        new($"{place}: the data holds more than {Words.Count(Numbers)} numbers, which is the limit. Split it over the ranks of a cluster.");

    public static string TooManyLevels(string name) =>
        $"the column {Mention.Column(name)} has more than {Words.Count(Levels)} levels, which is the limit. Leave it out with {Setting.Ignore} {Words.Argument(name)}.";
}
