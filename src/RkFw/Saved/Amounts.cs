namespace RkFw;

/// <summary>Numbers with a unit, such as 10 kg, $5.6M or a duration.</summary>
internal static class Amounts
{
    /// <summary>Stands as the unit of a column whose numbers are abbreviated, as $537K and $5.6M are.</summary>
    public const string Abbreviated = "K, M, B";

    /// <summary>What a text means that is no bare number and no word for a missing one.</summary>
    /// <param name="text">The cell.</param>
    /// <param name="columnUnit">The unit that its column's numbers may carry.</param>
    /// <param name="isNumeric">Whether its column holds numbers, so that a dash is a missing one.</param>
    /// <param name="parse">Reads a bare number.</param>
    /// <param name="number">The amount, in the column's unit.</param>
    public static CellKind Read(
        ReadOnlySpan<char> text,
        string? columnUnit,
        bool isNumeric,
        Func<ReadOnlySpan<char>, double?> parse,
        out double number
    )
    {
        number = 0;
        if (Cells.IsError(text) || (isNumeric && Cells.IsDash(text)))
            return CellKind.Error;
        if (columnUnit is null || !TrySplitUnit(text, out var amount, out var unit))
            return CellKind.Text;
        if (Cells.IsMissing(amount))
            return CellKind.Missing;
        if (parse(amount) is not { } bare)
            return CellKind.Text;

        double? factor = columnUnit == Abbreviated ? Magnitude(unit) : (AreOneUnit(unit, columnUnit) ? 1 : null);
        number = bare * (factor ?? 1);
        return factor is null ? CellKind.OtherUnit : CellKind.Number;
    }

    /// <summary>What a suffix multiplies a number by; null if it is no such suffix.</summary>
    public static double? Magnitude(ReadOnlySpan<char> suffix) =>
        suffix switch
        {
            "k" or "K" => 1e3,
            "m" or "M" or "mn" or "MM" => 1e6,
            "b" or "B" or "bn" => 1e9,
            "T" or "tn" => 1e12,
            _ => null,
        };

    public static bool IsTime(string unit) => Nanoseconds(unit) is not null;

    /// <summary>A duration in another unit. It stays as it is if that is no unit of time.</summary>
    public static double Convert(double duration, string from, string? to) =>
        from == to ? duration : duration * Nanoseconds(from) / Nanoseconds(to) ?? duration;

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
    private static bool AreOneUnit(ReadOnlySpan<char> one, ReadOnlySpan<char> other)
    {
        if (Math.Min(one.Length, other.Length) > 2)
            return one.TrimEnd('s').Equals(other.TrimEnd('s'), StringComparison.OrdinalIgnoreCase);

        return one.Equals(other, one is ['m' or 'M', ..] ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
    }

    private static double? Nanoseconds(string? unit) =>
        unit switch
        {
            "ns" => 1,
            "us" or "µs" => 1e3,
            "ms" => 1e6,
            "s" or "sec" or "seconds" => 1e9,
            "min" or "minutes" => 60e9,
            "h" or "hours" => 3600e9,
            "d" or "days" => 86400e9,
            _ => null,
        };
}
