using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>Tells what became of a table's columns, and warns of those that are fitted as numbers but are none.</summary>
internal static partial class CodingNotes
{
    /// <summary>Among fewer rows, a column can count up or have no repeat by chance.</summary>
    private const int FewestRows = 10;

    public static void Summarise(Coding[] codings, List<Note> notes)
    {
        string Listed(IEnumerable<Coding> some) => Mention.Columns(some.Select(coding => coding.Column.Name));
        var used = Array.FindAll(codings, coding => coding.LeftOut is null);
        if (Array.FindAll(used, coding => coding.Levels is not null) is [_, ..] categories)
        {
            notes.Add(
                NoteKind.Categories,
                $"coded {Listed(categories)} as categories ({Words.Count(categories.Sum(coding => coding.Levels!.Length), "level")})."
            );
        }
        if (Array.FindAll(used, coding => coding.StrayWord is not null) is [var first, ..] mixed)
        {
            notes.Add(
                NoteKind.Categories,
                $"took the numbers in {Listed(mixed)} for levels, as words such as {Words.Quote(first.StrayWord)} stand among them. "
                    + $"If a word means that a number is missing, name it with {Setting.Missing}."
            );
        }

        foreach (var alike in used.Where(coding => coding.Unit is not null).GroupBy(coding => coding.Unit))
        {
            string how =
                alike.Key == Amounts.Abbreviated
                    ? ", with K, M and B for thousands, millions and billions"
                    : $" in {Words.Quote(alike.Key)}";
            notes.Add(NoteKind.Numbers, $"read {Listed(alike)} as numbers{how}.");
        }
        foreach (var alike in used.Where(coding => coding.MissingWord is not null).GroupBy(coding => coding.MissingWord!))
        {
            notes.Add(
                NoteKind.MissingValues,
                $"took {Words.Quote(alike.Key)} in {Listed(alike)} for missing. If it is a level, keep it with {Setting.NotMissing} {Words.Argument(alike.Key)}."
            );
        }
        if (Array.FindAll(used, coding => coding is { Levels: null, Missing: > 0 }) is [_, ..] filled)
        {
            notes.Add(
                NoteKind.MissingValues,
                $"filled {Words.Count(filled.Sum(coding => coding.Missing), "missing number")} in {Listed(filled)} with the mean."
            );
        }

        NoteNearLevels(used, notes);
        foreach (var alike in codings.Where(coding => coding.LeftOut is not null).GroupBy(coding => coding.LeftOut))
            notes.Add(NoteKind.ColumnsLeftOut, $"left out {Listed(alike)} ({alike.Key}).");
    }

    /// <summary>Warns of a column of whole numbers that counts the rows, or is named and filled like an id or a postal code.</summary>
    public static void WarnOfIdentifier(string name, Line cells, int rows, List<Note> notes)
    {
        if (rows < FewestRows || !double.IsInteger(cells[0]) && !PostalName().IsMatch(name))
            return;

        // The first rows are evidence enough, and keep this cheap on a large table.
        double[] sample = [.. Enumerable.Range(0, Math.Min(rows, 1000)).Select(i => cells[i])];
        bool areWhole = 10 * sample.Count(double.IsInteger) >= 9 * sample.Length,
            areDistinct = 10 * sample.Distinct().Count() >= 9 * sample.Length,
            countUp = 10 * sample.Zip(sample.Skip(1)).Count(pair => pair.Second == pair.First + 1) >= 8 * sample.Length && sample[0] < 1800,
            areLongAlike = sample.Min() >= 1e7 && Math.Floor(Math.Log10(sample.Min())) == Math.Floor(Math.Log10(sample.Max()));
        string argument = Words.Argument(name),
            leaveOut = $"Leave it out with {Setting.Ignore} {argument}";
        if (areWhole && PostalName().IsMatch(name))
        {
            notes.Add(
                NoteKind.Identifier,
                $"{Mention.Column(name)} looks like a postal code, but is fitted as a number. {leaveOut}, or use {Setting.Categorical} {argument}."
            );
        }
        else if (areWhole && (IdName().IsMatch(name) || (areDistinct && (countUp || areLongAlike))))
        {
            notes.Add(
                NoteKind.Identifier,
                $"{Mention.Column(name)} looks like {(countUp ? "a row number" : "an id")}, but is fitted as a number. {leaveOut}."
            );
        }
    }

    /// <summary>Such levels may be one that was typed in two ways, or two, as mg and Mg are.</summary>
    private static void NoteNearLevels(Coding[] codings, List<Note> notes)
    {
        var near = codings
            .SelectMany(coding =>
                (coding.Levels ?? []).GroupBy(level => (coding.Column.Name, Spelling: level.TrimEnd('.').ToUpperInvariant()))
            )
            .FirstOrDefault(alike => alike.Key.Spelling != Cells.MissingLevel && alike.Count() > 1);
        if (near is not null)
        {
            notes.Add(
                NoteKind.Categories,
                $"kept apart levels that differ only in letter case or a last full stop, such as {Words.List(near)} in "
                    + $"{Mention.Column(near.Key.Name)}. If they are one, spell them alike."
            );
        }
    }

    [GeneratedRegex(@"(^|[^\p{L}])(?i:p?id)$|\p{Ll}I[dD]$")]
    private static partial Regex IdName();

    [GeneratedRegex(
        @"(^|[^\p{L}])(zip|plz)(.?code)?($|[^\p{L}])|post(al)?.?code|^postal$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PostalName();
}
