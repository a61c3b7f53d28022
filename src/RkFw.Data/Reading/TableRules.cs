namespace RkFw.Data;

/// <summary>How one table's columns are to be read: as its first rows suggest for a fit, and as the model recorded for a prediction.</summary>
/// <param name="source">The table.</param>
/// <param name="places">Where in it each column of the plan stands.</param>
/// <param name="rows">Where its rows go.</param>
/// <param name="model">The model to predict with; null for a fit.</param>
internal sealed class TableRules(Source source, int[] places, StoredRows rows, SavedModel? model)
{
    private readonly TableLayout _layout = source.Layout!;

    public bool FindsDecimalMark => source.Records is TextRecords || _layout.HasNumbersAsText;

    public int CellOf(int column) => _layout.Start + places[column];

    public NumberReader NewNumberReader()
    {
        var stored = model?.Document.Reading;
        if ((source.Options.DecimalMark ?? (FindsDecimalMark ? null : (stored?.DecimalMark ?? '.'))) is { } given)
            return new(given);

        if (stored?.DecimalMark is { } mark)
        {
            int[] numeric =
            [
                .. rows.Plan.Features.Where((_, j) => !rows.IsCategory[j]).Concat(rows.Plan.Target is { } y ? [y] : []).Select(CellOf),
            ];
            return new(Thousands.ReplayMark(_layout, numeric, mark, stored.Grouped, source.Notes));
        }

        return new(Thousands.SettleMark(_layout, [.. rows.Plan.Fitted.Select(CellOf)], source.Notes), _layout.SuggestsDecimalCommas);
    }

    public ColumnRule OfFeature(int feature)
    {
        int cell = CellOf(rows.Plan.Features[feature]);
        if (model?.Terms[feature] is { } term)
            return term.IsCategory ? new(cell, false, false, Term: term) : new(cell, true, true, term.Unit);
        if (rows.IsCategory[feature])
            return new(cell, false, false);

        string? unit = rows.Vocabularies[feature].Unit ??= UnitAt(cell);
        bool isNumeric = unit is not null || _layout.IsNumeric(cell - _layout.Start);
        return new(cell, isNumeric, ParsesText: isNumeric && (unit is not null || _layout.HasNumbersAsText), unit);
    }

    /// <summary>A target's text may spell a number whatever its type, as the loss is not yet known. A declared class is only a word.</summary>
    public ColumnRule? OfTarget()
    {
        if (rows.Plan.Target is not { } column)
            return null;

        int cell = CellOf(column);
        string? unit =
            rows.Targets.AreClasses || model?.Classes.Count > 0
                ? null
                : rows.Targets.Unit ??= model?.Document.Table?.TargetUnit ?? UnitAt(cell);
        return new(cell, unit is not null || _layout.IsNumeric(cell - _layout.Start), ParsesText: true, unit);
    }

    public ColumnRule? OfWeights() => rows.Plan.Weights is { } column ? new(CellOf(column), true, true) : null;

    public ColumnRule? OfOffsets() =>
        rows.Plan.Offset is { } column
            ? new(CellOf(column), true, true, rows.OffsetUnit ??= source.Records!.TimeUnitOf(CellOf(column)))
            : null;

    private string? UnitAt(int cell) => source.Records!.TimeUnitOf(cell) ?? _layout.UnitAt(cell);
}
