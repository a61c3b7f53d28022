using System.Globalization;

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

    /// <summary>Splits a cell such as 10 kg or 21°C before its unit. Whether the rest is a number is for the caller to say.</summary>
    public static bool TrySplitUnit(ReadOnlySpan<char> cell, out ReadOnlySpan<char> amount, out ReadOnlySpan<char> unit)
    {
        const int LongestUnit = 12;
        int start = cell.Length;
        while (start > 0 && (char.IsLetter(cell[start - 1]) || cell[start - 1] is '/' or '°' or '²' or '³'))
            start--;

        amount = cell[..start].TrimEnd();
        unit = cell[start..];
        return !amount.IsEmpty && unit.Length is > 0 and <= LongestUnit;
    }

    /// <summary>Letter case and a plural's s make no other unit, except in one of one or two letters, such as mW and MW, or m and ms.</summary>
    public static bool AreOneUnit(ReadOnlySpan<char> one, ReadOnlySpan<char> other)
    {
        if (Math.Min(one.Length, other.Length) > 2)
            return one.TrimEnd('s').Equals(other.TrimEnd('s'), StringComparison.OrdinalIgnoreCase);

        return one.Equals(other, one is ['m' or 'M', ..] ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The shortest spelling of a number.</summary>
    public static string Level(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>One spelling for what programs spell in several ways: true and false, accents, and line breaks.</summary>
    public static string Level(string word) =>
        word.Equals("true", StringComparison.OrdinalIgnoreCase) || word.Equals("false", StringComparison.OrdinalIgnoreCase)
            ? word.ToLowerInvariant()
            : Accents.Compose(word).ReplaceLineEndings(" ");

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
