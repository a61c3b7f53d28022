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

    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>The columns that the file itself declares to be categories.</summary>
    public IReadOnlyList<string> Declared { get; init; } = [];

    public IReadOnlyList<string> Free { get; init; } = [];

    /// <summary>More words that stand for a missing value.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    public string? Weights { get; init; }

    public string? Offset { get; init; }

    /// <summary>The column of each row's group or fold.</summary>
    public string? Group { get; init; }

    public string? Sheet { get; init; }

    public bool IsSingle { get; init; }

    /// <summary>Whether a second thread may prepare memory while the first reads.</summary>
    public bool HasSpareCore { get; init; } = Workers.Ceiling > 1;

    /// <summary>The processes that read the data between them.</summary>
    public RowSums Processes { get; init; } = RowSums.Local;
}
