namespace RkFw.Cli;

/// <summary>Tells from a table's first rows whether a number such as 38,711 or 38.711, which alone could be read in two ways, is grouped.</summary>
internal static class Thousands
{
    /// <summary>The decimal mark, if the rows agree on one and show that the other groups thousands.</summary>
    /// <param name="layout">The table.</param>
    /// <param name="cells">The places in a row that have a say.</param>
    /// <param name="notes">Told of the first number that this decides.</param>
    public static char? SettleMark(TableLayout layout, int[] cells, List<string> notes)
    {
        if (!MayGroup(layout, cells))
            return null;

        var columns = cells
            .Where(cell => layout.IsNumeric(cell - layout.Start))
            .Select(cell => layout.SampledNumbers(cell).Select(number => new Number(number.Line, number.Text)).ToList())
            .ToList();
        var sure = columns.SelectMany(column => column).Where(number => number.SureMark is not null).ToList();
        if (sure.DistinctBy(number => number.SureMark).ToList() is not [{ SureMark: { } mark } witness])
            return null;

        char other = mark == '.' ? ',' : '.';
        bool IsInDoubt(Number number) => number.HasTwoReadings && number.Text.Contains(other);

        // Beside 1,5 in its own column, 2.345 may be a slip. Among no whole numbers, it may come from a program that writes points.
        bool LooksGrouped(List<Number> column) =>
            column.Exists(IsInDoubt)
            && column.TrueForAll(number => number.SureMark is null)
            && (other == ',' || (layout.SuggestsDecimalCommas && column.Exists(number => !number.Text.AsSpan().ContainsAny('.', ','))));

        if (!sure.Exists(number => number.Text.Contains(other)) && !columns.Exists(LooksGrouped))
            return null;
        if (columns.SelectMany(column => column).FirstOrDefault(IsInDoubt) is { } decided)
        {
            string name = mark == '.' ? "point" : "comma";
            notes.Add($"read numbers such as {decided} as thousands, since {witness} has a decimal {name}.");
        }

        return mark;
    }

    /// <summary>Grouping shows only where both marks occur, or one twice in a number. Other files are spared reading the sample again.</summary>
    private static bool MayGroup(TableLayout layout, int[] cells)
    {
        int mostPoints = 0,
            mostCommas = 0;
        foreach (var (_, text) in cells.SelectMany(layout.SampledNumbers))
        {
            mostPoints = Math.Max(mostPoints, text.AsSpan().Count('.'));
            mostCommas = Math.Max(mostCommas, text.AsSpan().Count(','));
        }

        return mostPoints + mostCommas > 1;
    }

    private sealed class Number(long line, string text)
    {
        private readonly double? _byPoint = NumberReader.ValueOf(text, '.'),
            _byComma = NumberReader.ValueOf(text, ',');

        public string Text => text;

        /// <summary>The only decimal mark under which it is a number, if there is just one.</summary>
        public char? SureMark =>
            (_byPoint, _byComma) switch
            {
                (not null, null) => '.',
                (null, not null) => ',',
                _ => null,
            };

        public bool HasTwoReadings => SureMark is null && _byPoint != _byComma;

        public override string ToString() => $"{Words.Quote(text)} on line {line}";
    }
}
