namespace RkFw.Data;

/// <summary>Tells a column of amounts with a unit, such as 10 kg, from one of codes or words.</summary>
internal static class Units
{
    /// <summary>So few different amounts of one unit, such as 2 door and 4 door, are levels if they repeat.</summary>
    private const int FewValues = 5;

    /// <summary>With more different words after the numbers, the cells are addresses, seats or names.</summary>
    private const int MostUnits = 3;

    /// <summary>Null unless the cell is a number and then a unit.</summary>
    public static (string Amount, string Unit)? Split(string cell) =>
        Amounts.TrySplitUnit(cell, out var amount, out var unit) && NumberText.LooksNumeric(amount)
            ? (amount.ToString(), unit.ToString())
            : null;

    /// <summary>The commonest unit, if most of a column's cells have one.</summary>
    public static string? Detect(IEnumerable<string> sampled, bool areMostlyBare)
    {
        List<string> cells = [.. sampled.Where(cell => !Cells.IsMissing(cell) && !Cells.IsDash(cell))];
        var split = cells.Select(Split).OfType<(string Amount, string Unit)>().ToList();
        if (AreAbbreviated(cells, split))
            return Amounts.Abbreviated;
        if (areMostlyBare)
            return null;

        var kinds = split.GroupBy(cell => cell.Unit.TrimEnd('s'), StringComparer.OrdinalIgnoreCase).ToList();
        if (2 * split.Count <= cells.Count || kinds.Count > MostUnits)
            return null;

        var commonest = kinds.MaxBy(kind => kind.Count())!;
        int amounts = commonest.DistinctBy(cell => cell.Amount).Count();
        bool areLevels = amounts <= FewValues && 2 * amounts <= commonest.Count();

        // A lone capital or an ordinal's ending, as in 12A and 3rd, is a unit only if it is the only one.
        bool areCodes =
            split.Exists(cell => cell.Unit is "st" or "nd" or "rd" or "th")
            || (kinds.Count > 1 && split.TrueForAll(cell => cell.Unit is [>= 'A' and <= 'Z']));
        return areLevels || areCodes ? null : commonest.First().Unit;
    }

    /// <summary>
    /// Whether suffixes such as K and M multiply the numbers. One alone may be a unit, as of kelvins or moles, unless sums of money stand
    /// with it and without it.
    /// </summary>
    private static bool AreAbbreviated(List<string> cells, List<(string Amount, string Unit)> split)
    {
        int bare = cells.Count(cell => NumberText.LooksNumeric(cell)),
            values = cells.Distinct().Count();
        bool areLevels = values <= FewValues && 2 * values <= cells.Count;
        if (areLevels || 2 * (split.Count + bare) <= cells.Count || split.Exists(cell => Amounts.Magnitude(cell.Unit) is null))
            return false;

        int sizes = split.DistinctBy(cell => Amounts.Magnitude(cell.Unit)).Count();
        return split.Exists(cell => NumberText.HasCurrency(cell.Amount))
            ? sizes + Math.Sign(bare) > 1
            : sizes > 1 && split.Exists(cell => cell.Unit == "M");
    }
}
