namespace RkFw.Data;

/// <summary>The parts of the work on a table, in their order.</summary>
public enum TableStage
{
    /// <summary>The rows are being read.</summary>
    Reading,

    /// <summary>The radius is being chosen.</summary>
    CrossValidating,

    /// <summary>The final model is being fitted.</summary>
    Fitting,
}

/// <summary>How far the work on a table has come.</summary>
/// <param name="Stage">The part of it that is under way.</param>
/// <param name="Done">The share of that part which is done, from 0 to 1; NaN if its end is not known.</param>
/// <param name="Radius">The radius last solved for; NaN while reading, and under a penalty.</param>
public readonly record struct TableProgress(TableStage Stage, double Done, double Radius);
