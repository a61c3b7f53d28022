namespace RkFw.Data;

/// <summary>How to read a table. Whatever is null is detected, or when predicting is taken from the model.</summary>
public sealed record ReadOptions
{
    /// <summary>Whether a text file is in LIBSVM's format, and not a table.</summary>
    public bool? IsLibSvm { get; init; }

    /// <summary>What splits the columns. A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>A point or a comma. The other may then group thousands.</summary>
    public char? DecimalMark
    {
        get;
        init =>
            field = value is null or '.' or ',' ? value : throw new ArgumentOutOfRangeException(nameof(DecimalMark), "Give '.' or ','.");
    }

    /// <summary>Whether the table's first row holds names.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>How many lines to pass over first.</summary>
    public int SkipLines
    {
        get;
        init => field = Require.AtLeast(value, 0, nameof(SkipLines));
    }

    /// <summary>The first index of a LIBSVM file, 0 or 1.</summary>
    public int? IndexBase
    {
        get;
        init => field = value is null or 0 or 1 ? value : throw new ArgumentOutOfRangeException(nameof(IndexBase), "Give 0 or 1.");
    }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>What else stands for a missing value, such as -999. A number matches however it is spelt.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Words such as NA that are levels, and not missing values, in the columns that hold text.</summary>
    public IReadOnlyList<string> NotMissing { get; init; } = [];

    /// <summary>Leaves out each row that has a missing value, instead of filling it.</summary>
    public bool DropMissing { get; init; }
}
