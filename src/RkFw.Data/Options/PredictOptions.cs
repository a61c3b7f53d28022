namespace RkFw.Data;

/// <summary>How to predict a table. A column is given by its name, or by its number from 1.</summary>
public sealed record PredictOptions
{
    /// <summary>The column to judge the predictions by. By default the model's target, if the table has it.</summary>
    public string? Target { get; init; }

    /// <summary>Columns, such as an id, whose text goes with each prediction.</summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>Told how far the reading has come.</summary>
    public IProgress<TableProgress>? Progress { get; init; }
}
