namespace RkFw.Cli;

/// <summary>A file that cannot be used. The message names the cause, the place and the remedy.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    /// <summary>Parts a message's lines. It is no character of any text, so a user's own cannot start a line.</summary>
    public const char LineBreak = '\uFFFF';

    private const int MostListed = 40;

    /// <summary>One problem as it is, and several on a line each.</summary>
    public static InputException Listing(IReadOnlyList<string> problems) =>
        new(
            problems.Count == 1
                ? problems[0]
                : $"there are {problems.Count} problems{(problems.Count > MostListed ? $", of which the first {MostListed} are" : "")}:"
                    + string.Concat(problems.Take(MostListed).Select(problem => $"{LineBreak}  {Words.Plain(problem)}"))
        );
}

/// <summary>Arguments that make no sense, whatever the files hold.</summary>
internal sealed class UsageException(string message) : Exception(message);
