using System.Globalization;

namespace RkFw.Data;

/// <summary>A table's columns, by which options name them and further files are matched.</summary>
/// <param name="File">The file that they come from.</param>
/// <param name="Names">Their names, all different.</param>
/// <param name="HasHeader">Whether the names are the file's own.</param>
/// <param name="Start">How many cells of a row come before the first.</param>
internal sealed record TableColumns(string File, string[] Names, bool HasHeader, int Start)
{
    private readonly Func<string, int> _find = Cells.Finder(Names);

    /// <summary>A column by its name, or by its number in the file from 1. Negative for the row names.</summary>
    public int Find(string name, string option)
    {
        if (Array.IndexOf(Names, name) is >= 0 and int exact)
            return exact;
        if (int.TryParse(name, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number))
        {
            return number >= 1 && number <= Start + Names.Length
                ? number - 1 - Start
                : throw new TableException($"{option} {name}: the columns are numbered from 1 to {Start + Names.Length}.");
        }

        return _find(name) is >= 0 and int alike
            ? alike
            : throw new TableException(
                $"{option}: no column is named {Words.Quote(name)}. "
                    + (HasHeader ? $"The names are {Words.List(Names)}." : "The file has no header, so give a number from 1.")
            );
    }

    /// <summary>The columns of some lists, each split at its commas unless it is a name as it stands.</summary>
    public HashSet<int> FindAll(IEnumerable<string> lists, string option) =>
        [
            .. lists
                .SelectMany(list => Names.Contains(list) ? [list] : list.Split(',', StringSplitOptions.TrimEntries))
                .Select(name => Find(name, option)),
        ];

    /// <summary>Where each of these columns stands in a file of the same data: by name if both have names, and else by place.</summary>
    public int[] PlacesIn(TableLayout layout)
    {
        int[] places =
            HasHeader && layout.HasHeader ? [.. Names.Select(Cells.Finder(layout.Names))] : [.. Enumerable.Range(0, Names.Length)];
        if (places.Contains(-1))
        {
            throw new TableException(
                $"it lacks {Words.List(Names.Where((_, j) => places[j] < 0))}, which {File} has. Give files with the same columns."
            );
        }

        return layout.Names.Length == Names.Length
            ? places
            : throw new TableException(
                $"it has {Words.Count(layout.Names.Length, "column")}, but {File} has {Names.Length}. Give files with the same columns."
            );
    }
}
