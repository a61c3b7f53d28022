namespace RkFw.Data;

/// <summary>Tells from a table's first rows whether a number such as 38,711 or 38.711, which alone could be read in two ways, is grouped.</summary>
internal static class Thousands
{
    /// <summary>The decimal mark, if the rows agree on one and show that the other groups thousands.</summary>
    /// <param name="layout">The table.</param>
    /// <param name="cells">The places in a row that have a say.</param>
    /// <param name="notes">Told of the first number that this decides.</param>
    public static char? SettleMark(TableLayout layout, int[] cells, List<Note> notes)
    {
        if (!MayGroup(layout, cells))
            return null;

        var columns = cells
            .Where(cell => layout.IsNumeric(cell - layout.Start) || layout.UnitAt(cell) is not null)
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
            notes.Add(NoteKind.Numbers, $"read numbers such as {decided} as thousands, since {witness} has a decimal {NameOf(mark)}.");
        }

        return mark;
    }

    /// <summary>The decimal mark of a table to predict: that of the model's data, unless the rows plainly have the other.</summary>
    /// <param name="layout">The table.</param>
    /// <param name="cells">The places in a row that the model reads as numbers.</param>
    /// <param name="mark">The model's mark.</param>
    /// <param name="isGrouped">Whether the other mark grouped thousands in the model's data.</param>
    /// <param name="notes">Told of a change of mark.</param>
    public static char ReplayMark(TableLayout layout, int[] cells, char mark, bool isGrouped, List<Note> notes)
    {
        char other = mark == '.' ? ',' : '.';
        var numbers = cells.SelectMany(layout.SampledNumbers).Select(number => new Number(number.Line, number.Text)).ToList();
        if (numbers.Exists(number => number.SureMark == mark))
            return mark;

        if (numbers.Find(number => number.SureMark == other) is { } witness)
        {
            notes.Add(
                NoteKind.Numbers,
                $"{witness} has a decimal {NameOf(other)}, though the model's data had a {NameOf(mark)}. The file was read so."
            );
            return other;
        }

        if (!isGrouped && numbers.Find(number => number.HasTwoReadings && number.Text.Contains(other)) is { } doubtful)
        {
            throw new TableException(
                $"the {NameOf(other)} in {doubtful} could be a decimal mark or group thousands. {NumberReader.Remedy}"
            );
        }
        return mark;
    }

    private static string NameOf(char mark) => mark == '.' ? "point" : "comma";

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
        private readonly double? _byPoint = NumberText.ValueOf(text, '.'),
            _byComma = NumberText.ValueOf(text, ',');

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

        public override string ToString() => $"{Words.Quote(text)} on {Mention.Line(line)}";
    }
}
