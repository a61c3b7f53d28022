using System.Globalization;
using System.Text;

namespace RkFw;

/// <summary>What a table's cells mean, for the tool as it fits and for a saved model as it predicts.</summary>
internal static class Cells
{
    /// <summary>The level of a missing category.</summary>
    public const string MissingLevel = "";

    private static readonly string[] MissingWords = ["NA", "N/A", "#N/A", "<NA>", "NaN", "?", "null"];

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        foreach (string word in MissingWords)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return cell.IsEmpty;
    }

    /// <summary>In a column of numbers, a dash stands for a missing one.</summary>
    public static bool IsDash(ReadOnlySpan<char> cell) => cell is "-" or "--" or "–" or "—";

    /// <summary>What a spreadsheet shows for a formula that failed.</summary>
    public static bool IsError(ReadOnlySpan<char> cell) => cell is "#DIV/0!" or "#REF!" or "#VALUE!" or "#NAME?" or "#NUM!" or "#NULL!";

    /// <summary>The shortest spelling of a number.</summary>
    public static string Level(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>One spelling for what programs spell in several ways: true and false, accents, and line breaks.</summary>
    public static string Level(string word) =>
        word.Equals("true", StringComparison.OrdinalIgnoreCase) || word.Equals("false", StringComparison.OrdinalIgnoreCase)
            ? word.ToLowerInvariant()
            : Accents.Compose(word).ReplaceLineEndings(" ");

    /// <summary>A level with a plain space for each that only prints as one, such as a no-break space, and without what prints as nothing.</summary>
    public static string WithPlainSpaces(string level) =>
        Ascii.IsValid(level)
            ? level
            : string.Concat(level.Where(c => c is not ('\u200B' or '\uFEFF' or '\u00AD')).Select(c => char.IsSeparator(c) ? ' ' : c))
                .Trim();

    /// <summary>The place of a name among others: the same, or else the only one that differs just in case. Otherwise −1.</summary>
    public static Func<string, int> Finder(IEnumerable<string> names)
    {
        var alike = names.Select(Accents.Compose).Index().ToLookup(entry => entry.Item, StringComparer.OrdinalIgnoreCase);
        return name =>
        {
            string wanted = Accents.Compose(name);
            var found = alike[wanted].ToList();
            return found.Count == 1
                ? found[0].Index
                : found.Where(entry => entry.Item == wanted).Select(entry => entry.Index).FirstOrDefault(-1);
        };
    }
}
