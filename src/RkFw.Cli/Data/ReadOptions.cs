namespace RkFw.Cli;

/// <summary>What the user has said about a data file. Whatever is null is detected.</summary>
internal sealed record ReadOptions
{
    public bool? IsLibSvm { get; init; }

    /// <summary>A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    public bool? HasHeader { get; init; }

    public int SkipLines { get; init; }

    public int? IndexBase { get; init; }

    public bool DropMissing { get; init; }

    public string? Target { get; init; }

    public IReadOnlyList<string> Ignore { get; init; } = [];
}
