using System.Globalization;

namespace RkFw.Data;

/// <summary>What a <see cref="Note"/> is about.</summary>
public enum NoteKind
{
    /// <summary>Which lines, sheet, encoding or names were taken for the table.</summary>
    Layout,

    /// <summary>How numbers were read: their decimal mark, grouping or unit.</summary>
    Numbers,

    /// <summary>Rows that were left out.</summary>
    RowsLeftOut,

    /// <summary>Columns that were left out, or that a model does not use.</summary>
    ColumnsLeftOut,

    /// <summary>Columns that were coded as categories.</summary>
    Categories,

    /// <summary>Cells that were taken for missing, or were filled.</summary>
    MissingValues,

    /// <summary>The loss that the target was given.</summary>
    Target,

    /// <summary>Levels that the model never saw.</summary>
    UnseenLevels,

    /// <summary>A warning: a column looks like a row number, an id or a postal code, yet is fitted as a number.</summary>
    Identifier,

    /// <summary>A warning: the columns' scales are far apart.</summary>
    Scales,

    /// <summary>A warning: a fit did not converge.</summary>
    NotConverged,

    /// <summary>A warning: the table's target cannot be compared with the predictions.</summary>
    NotJudged,

    /// <summary>A problem of a <see cref="TableException"/>.</summary>
    Error,

    /// <summary>A problem of a <see cref="TableException"/> that lies in the options, and not in the table.</summary>
    BadSetting,

    /// <summary>A warning: the offsets look like exposures, whose logarithms were meant.</summary>
    Offset,
}

/// <summary>Something that was decided, left out or refused, in words and as data.</summary>
public sealed class Note
{
    internal Note(NoteKind kind, string marked, string? source = null)
    {
        Kind = kind;
        Marked = marked;
        Source = source;
    }

    /// <summary>What it is about.</summary>
    public NoteKind Kind { get; }

    /// <summary>Whether the result may well not be what you want.</summary>
    public bool IsWarning =>
        Kind is NoteKind.Identifier or NoteKind.Scales or NoteKind.NotConverged or NoteKind.NotJudged or NoteKind.Offset;

    /// <summary>The file or other source that it is about, if it is about one.</summary>
    public string? Source { get; }

    /// <summary>The first line that it names, from 1. For a source that has no lines, that is a row.</summary>
    public long? Line =>
        Mention.Contents(Marked, Mention.LineKind, Mention.RowKind).FirstOrDefault() is { } line
            ? long.Parse(line, CultureInfo.InvariantCulture)
            : null;

    /// <summary>The columns that it names. Of a long list, it names the first eight.</summary>
    public IReadOnlyList<string> Columns => [.. Mention.Contents(Marked, Mention.ColumnKind)];

    /// <summary>The settings that it advises, such as <c>FitOptions.Ignore</c>.</summary>
    public IReadOnlyList<string> Settings => [.. Mention.Contents(Marked, Mention.SettingKind)];

    /// <summary>The note in words.</summary>
    public string Message => Describe(setting => setting);

    internal string Marked { get; }

    /// <summary>The note in words, for a program that has its own names for the <see cref="Settings"/>.</summary>
    public string Describe(Func<string, string> nameOfSetting) =>
        (Source is null ? "" : $"{Source}: ") + Mention.Render(Marked, nameOfSetting);

    /// <inheritdoc cref="Message"/>
    public override string ToString() => Message;

    internal Note In(string source) => new(Kind, Marked, Source ?? source);
}

internal static class NoteList
{
    public static void Add(this List<Note> notes, NoteKind kind, string marked) => notes.Add(new(kind, marked));
}
