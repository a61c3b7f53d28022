namespace RkFw.Cli;

/// <summary>Tells from a table's first rows whether a number such as 38,711 or 38.711, which alone could be read in two ways, is grouped.</summary>
internal static class Thousands
{
    /// <summary>The decimal mark, if the rows agree on one and show that the other groups thousands.</summary>
    /// <param name="layout">The table.</param>
    /// <param name="cells">The places in a row that have a say.</param>
    /// <param name="notes">Told of the first number that this decides.</param>
    public static char? SettleMark(TableLayout layout, IEnumerable<int> cells, List<string> notes)
    {
        var written = cells.Where(cell => layout.IsNumeric(cell - layout.Start)).Select(layout.SampledNumbers).ToList();
        if (!written.Any(column => column.Any(number => number.Text.Contains(',') || number.Text.AsSpan().Count('.') > 1)))
            return null;

        var columns = written.ConvertAll(column => column.Select(number => new Number(number.Line, number.Text)).ToList());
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
