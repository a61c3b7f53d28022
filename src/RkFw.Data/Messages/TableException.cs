namespace RkFw.Data;

/// <summary>A table cannot be used. Each problem names its cause, its place and a remedy.</summary>
public sealed class TableException : Exception
{
    private const int MostListed = 40;

    internal TableException(string marked)
        : this([new(NoteKind.Error, marked)]) { }

    private TableException(IReadOnlyList<Note> problems) => Problems = problems;

    /// <summary>All that is wrong, with the first of each kind of bad cell.</summary>
    public IReadOnlyList<Note> Problems { get; }

    /// <inheritdoc/>
    public override string Message => string.Join(Environment.NewLine, Describe(setting => setting));

    /// <summary>The lines of the message, for a program that has its own names for the <see cref="Note.Settings"/>.</summary>
    public IReadOnlyList<string> Describe(Func<string, string> nameOfSetting)
    {
        if (Problems is [var only])
            return [only.Describe(nameOfSetting)];

        string count =
            $"there are {Problems.Count} problems{(Problems.Count > MostListed ? $", of which the first {MostListed} are" : "")}:";
        return
        [
            new Note(NoteKind.Error, count, Problems[0].Source).Message,
            .. Problems.Take(MostListed).Select(problem => "  " + Mention.Render(problem.Marked, nameOfSetting)),
        ];
    }

    internal static TableException OfSetting(string marked) => new([new Note(NoteKind.BadSetting, marked)]);

    internal static TableException Listing(IEnumerable<string> problems) =>
        new([.. problems.Select(problem => new Note(NoteKind.Error, problem))]);

    /// <summary>Does some work on a source, whose name any problem then carries.</summary>
    internal static T Naming<T>(string source, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (TableException fault)
        {
            throw fault.In(source);
        }
        catch (InvalidDataException fault)
        {
            throw new TableException(fault.Message).In(source);
        }
    }

    internal TableException In(string source) => new([.. Problems.Select(problem => problem.In(source))]);
}
