using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>What becomes of one column of a table. Every process reaches the same verdict, from the cells of all.</summary>
internal sealed partial record Coding(Feature Column)
{
    /// <summary>Text with more different values than this, most of them rare, names its rows and says nothing of others.</summary>
    private const int FewLevels = 20;

    /// <summary>A word among few numbers, such as 3+, is a level if it comes this often; a slip comes once or twice. So is any
    /// word without a digit, if the numbers themselves come this often.</summary>
    private const int Recurring = 5;

    /// <summary>For a category, its levels in order.</summary>
    public string[]? Levels { get; private init; }

    /// <summary>For numbers, their weighted mean, which fills the gaps.</summary>
    public double Mean { get; init; }

    /// <summary>For numbers, their deviation.</summary>
    public double Deviation { get; init; }

    public long Missing { get; private init; }

    /// <summary>For numbers, the unit that they carried.</summary>
    public string? Unit { get; private init; }

    /// <summary>For a category of numbers, the first of the few words among them that made it one.</summary>
    public string? StrayWord { get; private init; }

    /// <summary>For a category, a word that was taken for a missing value and may be a level.</summary>
    public string? MissingWord { get; private init; }

    /// <summary>Why the column is left out, if it is.</summary>
    public string? LeftOut { get; private init; }

    /// <summary>Why the column cannot be used, if it cannot.</summary>
    public string? Problem { get; private init; }

    /// <summary>Decides on a column that holds a word or a gap in some process.</summary>
    /// <param name="column">Its name and place.</param>
    /// <param name="cells">This process's stored cells.</param>
    /// <param name="rows">How many of them there are.</param>
    /// <param name="vocabulary">Their words.</param>
    /// <param name="isCategory">Whether it was declared a category.</param>
    /// <param name="isWanted">Whether the user did so, and it stays even if it only names the rows.</param>
    /// <param name="processes">The other processes.</param>
    public static Coding Of(Feature column, Line cells, int rows, Vocabulary vocabulary, bool isCategory, bool isWanted, RowSums processes)
    {
        long[] uses = new long[vocabulary.Levels.Count];
        for (int i = 0; i < rows; i++)
        {
            if (double.IsNaN(cells[i]))
                uses[Vocabulary.Unbox(cells[i])]++;
        }

        double[] counts = [rows - uses.Sum(), uses[Vocabulary.Missing], uses[1..].Sum(), vocabulary.IsFreeText ? 1 : 0, vocabulary.Times];
        processes.Sum(counts);
        var (numbers, words) = (counts[0], counts[2]);

        string[] units = Gathered(processes, vocabulary.Unit);

        var coding = new Coding(column) { Missing = (long)counts[1], Unit = units.FirstOrDefault() };
        if (
            (
                Gathered(processes, vocabulary.Unusable).FirstOrDefault() ?? (units.Length > 1 ? $"mixed units: {Words.List(units)}" : null)
            ) is
            { } unusable
        )
        {
            return coding with { LeftOut = unusable };
        }
        if (!isCategory && counts[4] > 0.9 * (numbers + words))
            return coding with { LeftOut = "dates or times" };
        if (counts[3] > 0)
            return coding with { LeftOut = "nearly all distinct" };
        if (words == 0)
            return numbers > 0 ? coding : coding with { LeftOut = "empty" };
        return coding.WithWords(cells, rows, vocabulary, uses, (numbers, words), isCategory, isWanted, processes);
    }

    private static string[] Gathered(RowSums processes, string? own) =>
        [.. processes.GatherText(own is null ? [] : [own]).SelectMany(rank => rank).Distinct()];

    /// <summary>Decides whether a column that holds words is a category, names its rows, or is numbers with slips among them.</summary>
    private Coding WithWords(
        Line cells,
        int rows,
        Vocabulary vocabulary,
        long[] uses,
        (double Numbers, double Words) counts,
        bool isCategory,
        bool isWanted,
        RowSums processes
    )
    {
        var (numbers, words) = counts;
        string[] Union(IEnumerable<string> own) =>
            [.. processes.GatherText([.. own]).SelectMany(rank => rank).Distinct().Order(StringComparer.Ordinal)];
        string[] written = Union(vocabulary.Levels.Where((_, code) => code != Vocabulary.Missing && uses[code] > 0)),
            numeric = Union(
                Enumerable
                    .Range(0, numbers > 0 ? rows : 0)
                    .Select(i => cells[i])
                    .Where(double.IsFinite)
                    .Distinct()
                    .Take(Limits.Levels + 1)
                    .Select(Cells.Level)
            ),
            levels = [.. numeric.Union(written)];
        if (levels.Length > Limits.Levels && (isCategory || 2 * levels.Length < numbers + words))
            return this with { Problem = Limits.TooManyLevels(Column.Name) };

        bool isDistinct =
                (levels.Length > 1 && levels.Length == numbers + words)
                || (levels.Length > FewLevels && 2 * levels.Length > numbers + words),
            areSlips = written.Any(word => word.Any(char.IsAsciiDigit)) || numbers < Recurring * numeric.Length,
            isCodes = levels.Length <= FewLevels && Unit is null && (words >= Recurring * written.Length || !areSlips),
            isReferences = isDistinct && written.Length > FewLevels && words > 0.1 * numbers;
        if (!isCategory && numbers >= words && !isCodes && !isReferences)
        {
            string first = Gathered(processes, vocabulary.FirstWord)[0],
                name = Words.Argument(Column.Name);
            return this with
            {
                Problem =
                    $"{first} is not a number{(words > 1 ? $", nor are {Words.Count((long)words - 1)} more" : "")}. Mend it, or use {Setting.Missing} WORD, {Setting.Categorical} {name} or {Setting.Ignore} {name}.",
            };
        }

        if (!isCategory && 10 * written.Count(word => DateOrTime().IsMatch(word)) > 9 * written.Length)
            return this with { LeftOut = "dates or times" };
        if (!isWanted && isDistinct)
            return this with { LeftOut = "nearly all distinct" };
        return this with
        {
            Levels = Missing > 0 ? [.. levels, Cells.MissingLevel] : levels,
            StrayWord = !isCategory && numbers >= words ? written[0] : null,
            Unit = null,
            MissingWord = Gathered(processes, vocabulary.MissingWord).FirstOrDefault(),
        };
    }

    [GeneratedRegex(
        @"^(\d{4}[-/.]\d{1,2}[-/.]\d{1,2}|\d{1,2}[-/.]\d{1,2}[-/.]\d{2}|\d{1,2}[- ]\p{L}{3,9}\.?[- ]\d{2}|\p{L}{3,9}\.? \d{1,2}, \d{4}|\d{1,2}:\d{2}(:|$| ?[AaPp][Mm]))"
    )]
    private static partial Regex DateOrTime();
}
