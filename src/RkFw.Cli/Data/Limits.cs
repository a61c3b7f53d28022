namespace RkFw.Cli;

/// <summary>The sizes past which a data file is refused, as soon as the reader meets them.</summary>
internal static class Limits
{
    public const int LineLength = 64_000_000;
    public const int Numbers = 2_000_000_000;
    public const int LibSvmIndex = 100_000_000;
    public const int Levels = 100_000;
    public const long WorkbookBytes = 2_000_000_000;
    public const long RowGroupBytes = 4_000_000_000;
}
