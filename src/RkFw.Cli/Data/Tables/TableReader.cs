using System.Globalization;
using System.Runtime.CompilerServices;

namespace RkFw.Cli;

/// <summary>Reads the rows of a table whose layout is known.</summary>
internal sealed class TableReader(RecordReader records, TableLayout layout, ColumnPlan plan, ReadOptions options, bool needsTarget)
{
    private readonly NumberReader _numbers = new(options.DecimalMark);
    private readonly Targets _targets = new();
    private readonly List<int> _dropped = [];
    private readonly double[] _row = new double[plan.Features.Length];

    public static Dataset Read(string name, LineReader lines, ReadOptions options, Model? model, List<string> notes)
    {
        var sample = Sample.Take(lines, options.Delimiter);
        var layout = new TableLayout(sample, options, notes);
        var plan = model is null ? ColumnPlan.Of(layout, options) : ColumnPlan.For(model, layout, options, notes);
        lines.Rewind(keepMark: false);
        return new TableReader(new(lines, sample.Delimiter), layout, plan, options, needsTarget: model is null).Read(name, notes);
    }

    private Dataset Read(string name, List<string> notes)
    {
        using var store = new RowStore(_row.Length);
        int comments = 0;
        while (records.Read())
        {
            if (records.Line < layout.Preamble.FirstLine)
                continue;
            if (IsComment())
            {
                comments++;
                continue;
            }

            CheckWidth();
            if ((store.Rows + 1L) * _row.Length > Limits.Numbers)
                throw DataFile.TooManyNumbers(records.Line);
            if (ReadFeatures() && ReadTarget())
                store.Add(_row);
            else
                _dropped.Add(store.Rows + _dropped.Count);
        }

        _numbers.Finish();
        CheckCounts(store.Rows + _dropped.Count);
        if (comments > 0)
            notes.Add($"skipped {Words.Count(comments, "comment line")}.");
        var origin = new TableOrigin(
            layout.Names.Length,
            layout.HasHeader,
            plan.Target is { } target ? new(layout.Names[target], target) : null
        );
        return store.Rows == 0
            ? throw DataFile.NoRows(_dropped.Count)
            : new(name, store.ToMatrix(), [.. plan.Features.Select(j => new Feature(layout.Names[j], j))], _targets, origin, _dropped);
    }

    /// <summary>A row whose ignored first cell merely starts with # is data.</summary>
    private bool IsComment() =>
        records.Raw.StartsWith('#')
        && !NumberReader.IsMissing(records[0])
        && (records.Count != layout.End || plan.Features.Contains(-layout.Start) && records.Raw.StartsWith("# "));

    private void CheckWidth()
    {
        bool stray = records.Count < layout.End;
        for (int j = layout.End; j < records.Count; j++)
            stray |= !records[j].IsEmpty;
        if (stray)
        {
            throw new InputException(
                $"line {records.Line} has {Words.Count(records.Count, "cell")}, "
                    + $"but the table has {Words.Count(layout.End, "column")}: "
                    + $"{Words.Quote(records.Raw)}. Mend or remove that "
                    + $"line{(_targets.Count == 0 ? $", or pass over it with --skip-lines {records.Line}" : "")}."
            );
        }

        for (int j = 0; j < layout.Start - (layout.HasRowNames ? 1 : 0); j++)
        {
            if (!records[j].IsEmpty)
            {
                throw new InputException(
                    $"line {records.Line}, column {j + 1}: {Words.Quote(records[j])} stands in a column that began empty and has "
                        + "no name. Name or clear the column."
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadFeatures()
    {
        bool complete = true;
        int[] features = plan.Features;
        for (int i = 0; i < features.Length; i++)
        {
            if (!_numbers.TryRead(records[layout.Start + features[i]], records.Line, out _row[i]))
                complete = Refuse(features[i]);
        }

        return complete;
    }

    private bool ReadTarget()
    {
        var cell = plan.Target is { } column ? records[layout.Start + column] : [];
        if (_numbers.TryRead(cell, records.Line, out double number))
            _targets.Add(cell, number, records.Line);
        else if (NumberReader.IsMissing(cell) && !needsTarget)
            _targets.AddNone();
        else if (NumberReader.IsMissing(cell) || NumberReader.Explain(cell) is not null)
            return Refuse(plan.Target!.Value);
        else
            _targets.Add(cell, double.NaN, records.Line);
        return true;
    }

    /// <summary>Returns false for a missing value that may be dropped, and throws for all else.</summary>
    private bool Refuse(int column)
    {
        var cell = records[layout.Start + column];
        if (options.DropMissing && NumberReader.IsMissing(cell))
            return false;

        string number = $"{layout.Start + column + 1}",
            name = layout.Names[column];
        string place = $"line {records.Line}, column {number}{(layout.HasHeader ? $" ({Words.Quote(name)})" : "")}";
        string ignore = $"--ignore {(layout.HasHeader && name.All(c => char.IsLetterOrDigit(c) || c == '_') ? name : number)}";
        throw NumberReader.IsMissing(cell)
            ? DataFile.Missing(place, cell)
            : new InputException(
                $"{place}: "
                    + (
                        NumberReader.Explain(cell)
                        ?? (
                            !needsTarget ? $"{Words.Quote(cell)} is not a number. Mend it."
                            : layout.IsNumeric(column)
                                ? $"{Words.Quote(cell)} is not a number. Mend it, or leave the column out with {ignore}."
                            : $"the column holds text, such as {Words.Quote(cell)}. "
                                + $"Leave it out with {ignore}, or make it the target with --target."
                                + (
                                    cell.ContainsAnyInRange('0', '9')
                                        ? " If these are numbers, save them with no units, signs of currency or brackets."
                                        : ""
                                )
                        )
                    )
            );
    }

    private void CheckCounts(int rows)
    {
        if (layout.Preamble.Counts is not { } counts)
            return;
        long[] stated = [.. counts.Cells.Take(counts.Filled).Select(cell => long.Parse(cell, CultureInfo.InvariantCulture))];
        if (!stated.Contains(rows) && !(stated.Length > 1 && layout.End > 3 && layout.End - stated[1] is 0 or 1))
        {
            throw new InputException(
                $"line {counts.Line} has {Words.Count(counts.Filled, "cell")}, "
                    + $"but the table has {Words.Count(layout.End, "column")}. "
                    + $"Mend that line, or pass over it with --skip-lines {counts.Line}."
            );
        }
    }
}
