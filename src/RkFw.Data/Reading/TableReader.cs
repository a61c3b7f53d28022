using System.Globalization;

namespace RkFw.Data;

/// <summary>Reads the records of one table whose layout is known. Cells that it cannot use are reported, and it reads on.</summary>
internal sealed class TableReader
{
    /// <summary>More rows of words than this are no notes under a table, but part of it.</summary>
    private const int MostFootnotes = 100;

    private readonly Source _source;
    private readonly TableLayout _layout;
    private readonly Records _records;
    private readonly StoredRows _rows;
    private readonly TableRules _rules;
    private readonly CellProblems _problems;
    private readonly NumberReader _numbers;
    private readonly CellReader _cells;
    private readonly FeatureReader _features;
    private readonly ColumnRule? _target,
        _weight,
        _offset;

    /// <summary>The target's cell, if any plain number there is just that.</summary>
    private readonly int[] _plainTarget;
    private readonly TotalsRow _totals;
    private readonly bool _isFitting;

    /// <summary>The features, and then the target.</summary>
    private readonly double[] _row;

    /// <summary>The source's rows that were kept, from 0, if some columns are to be loaded whole.</summary>
    private readonly List<int>? _kept;

    /// <summary>Where the latest run of records with no number and few cells began. At the end of the table those may be notes.</summary>
    private (long Line, StoredRows.Checkpoint Before, bool IsOutOfPlace)? _footnotes;
    private long _lastKept;
    private int _comments,
        _blank,
        _empty,
        _emptyWithin,
        _taken;

    /// <param name="source">The table.</param>
    /// <param name="places">Where in it each column of the plan stands.</param>
    /// <param name="rows">Where the rows go.</param>
    /// <param name="model">The model to predict with, in which case every record is kept or counted; null for a fit.</param>
    public TableReader(Source source, int[] places, StoredRows rows, SavedModel? model)
    {
        _source = source;
        _layout = source.Layout!;
        _records = source.Records!;
        _rows = rows;
        _isFitting = model is null;
        _rules = new(source, places, rows, model);
        _problems = new(source, rows);
        _numbers = _rules.NewNumberReader();
        _cells = new(_records, _numbers, source.Options);
        _features = new(source, _numbers, _cells, rows, _problems, _rules.OfFeature);
        _target = _rules.OfTarget();
        _plainTarget = _target is not null && source.Options.Missing.Count == 0 ? [_target.Cell] : [];
        _weight = _rules.OfWeights();
        _offset = _rules.OfOffsets();
        _row = new double[rows.ByRow.Length + 1];
        _totals = new(_row.Length, _layout);
        _kept = rows.ByRow.Length < rows.Plan.Features.Length ? [] : null;
    }

    /// <summary>A source that says what its columns are has no titles, totals or notes.</summary>
    private bool IsLaidOutByHand => _layout.Preamble is not null;

    public void Read()
    {
        var loader = _kept is null
            ? null
            : new ColumnLoader(_source, [.. _rows.Plan.Features.Select(_rules.CellOf)], _rows, _kept, _problems);
        bool areRowsKnown = loader?.TryLoadTargets(_target!.Cell) == true;
        while (!areRowsKnown && _records.Next())
        {
            _source.Cancellation.ThrowIfCancellationRequested();
            if (_records.Line < _layout.Preamble?.FirstLine)
                PassOverHeading();
            else if (_records.IsEmpty)
                TakeEmptyRow();
            else if (IsComment())
                _comments++;
            else
                TakeRecord();
        }

        LeaveOutTheFoot();
        _numbers.Finish();
        _rows.Numbers ??=
            _rules.FindsDecimalMark || _source.Options.DecimalMark is not null ? (_numbers.Mark is null ? null : _numbers) : null;
        CheckCounts();
        NoteWhatWasSkipped();
        if (loader is not null)
            _rows.LoadColumns(loader);
    }

    /// <summary>A row of units under the header is a record of the file, so a prediction keeps its line.</summary>
    private void PassOverHeading()
    {
        bool isBelowHeader = _records.Line > _layout.Preamble!.Header?.Line;
        if (!_isFitting && isBelowHeader && _records.Count >= _layout.End && !_records.IsEmpty && !IsComment())
            LeaveOut(_records.Line, "which is part of the heading", Kept());
    }

    private void LeaveOut(long line, string reason, string[] kept)
    {
        _source.Notes.Add(NoteKind.RowsLeftOut, $"{(_isFitting ? "left out" : "gave NA for")} {Mention.Line(line)}, {reason}.");
        if (!_isFitting)
            _rows.Drop(kept);
    }

    private void TakeEmptyRow()
    {
        // A line of delimiters is a record, as is an empty pair of quotes. A blank line is one only between the records of one column.
        if (_records.IsBlank)
        {
            _blank += _layout.End == 1 ? 1 : 0;
            return;
        }

        _empty++;
        if (!_isFitting)
            _rows.Drop(Kept());
    }

    /// <summary>A row whose first cell merely starts with # is data.</summary>
    private bool IsComment() =>
        _records.Raw.StartsWith('#')
        && !Cells.IsMissing(_records.Text(0).Span)
        && !Cells.IsError(_records.Text(0).Span)
        && (_records.Count != _layout.End || (_features.Reads(0) && _layout.IsNumeric(-_layout.Start) && _records.Raw.StartsWith("# ")));

    private void TakeRecord()
    {
        for (; _blank > 0 && !_isFitting; _blank--, _empty++)
            _rows.Drop(Array.ConvertAll(_rows.Plan.Kept, _ => ""));

        var before = _rows.Mark();
        bool hasRightWidth = HasRightWidth(),
            isOutOfPlace = !hasRightWidth || TakeRow();
        if (IsLaidOutByHand && (!hasRightWidth || _features.Held.Numbers == 0) && CouldBeFootnote())
        {
            var (line, start, wasOutOfPlace) = _footnotes ?? (_records.Line, before, false);
            _footnotes = (line, start, wasOutOfPlace || isOutOfPlace);
            if (_records.Line - line < MostFootnotes)
                return;
        }

        _footnotes = null;
        _problems.Confirm();
    }

    private bool CouldBeFootnote()
    {
        int filled = 0;
        for (int j = 0; j < _records.Count; j++)
        {
            var text = _records.Text(j).Span;
            filled += text.IsEmpty ? 0 : 1;
            if (2 * filled > _layout.End || (!text.IsEmpty && NumberText.LooksNumeric(text)))
                return false;
        }

        return _taken > 1;
    }

    private bool HasRightWidth()
    {
        bool stray = _records.Count < _layout.End;
        for (int j = _layout.End; j < _records.Count; j++)
            stray |= _records.Text(j).Length > 0;
        if (stray)
            _problems.Report("width", DescribeWidth);

        for (int j = 0; j < _layout.Start - (_layout.HasRowNames ? 1 : 0) && !stray; j++)
        {
            if (_records.Text(j).Length > 0)
                _problems.Report(j, "stands in a column that began empty and has no name. Name or clear the column.");
        }

        return !stray;
    }

    private string DescribeWidth() =>
        $"{_problems.Line} has {Words.Count(_records.Count, "cell")}, but the table has {Words.Count(_layout.End, "column")}"
        + $"{(_records.Raw.IsEmpty ? "" : $": {Words.Quote(_records.Raw)}")}. Mend or remove that line"
        + $"{(_taken == 0 && IsLaidOutByHand ? $", or pass over it with {Setting.SkipLines} {_records.Line}" : "")}.";

    /// <summary>Returns whether the row has a word where numbers belong.</summary>
    private bool TakeRow()
    {
        _taken++;
        (_emptyWithin, _empty, _lastKept) = (_emptyWithin + _empty, 0, 0);
        if ((_rows.Count + 1L) * _rows.Plan.Features.Length > Limits.Numbers)
            throw Limits.TooManyNumbers(_problems.Line);

        _features.Read(_row);
        var target = ReadTarget();
        bool hasTarget = target != CellKind.Missing;
        if (IsLaidOutByHand && _totals.TryTakeSummary(_records.Text(_totals.LabelCell).Span, _row))
        {
            LeaveOut(_records.Line, "which sums up the rows above it", Kept());
            return false;
        }

        _totals.Add(_row);
        if (_source.Options.DropMissing && !(_features.Held.Missing == 0 && (hasTarget || !_isFitting) && HasWeightOffsetAndGroup()))
            _rows.Drop(Kept());
        else if (_isFitting && !hasTarget)
            _rows.WithoutTarget++;
        else if (KeepWeightOffsetAndGroup())
            Keep(hasTarget);
        return _features.Held.MisplacedWords > 0 || (target == CellKind.Text && _target!.IsNumeric);
    }

    private CellKind ReadTarget()
    {
        if (_plainTarget.Length > 0 && _records.ReadRun(_numbers, _plainTarget, _row.AsSpan(^1)) == 1)
            return CellKind.Number;
        var kind = _target is null ? CellKind.Missing : _cells.Read(_target, out _row[^1]);

        // What the source types as text is a class, even if it spells a number, or a word for a missing value.
        if (
            _target is { Unit: null }
            && !(_target.IsNumeric && _layout.HasNumbersAsText)
            && _records.KindOf(_target.Cell, null, out _) == CellKind.Text
        )
        {
            _rows.Targets.AreClasses |= kind == CellKind.Number;
            kind = kind == CellKind.Missing ? _cells.Read(_target with { ParsesText = false }, out _) : kind;
        }

        if (kind == CellKind.Number && !double.IsFinite(_row[^1]))
            _problems.Report(_target!.Cell, CellProblems.NotFinite);
        else if (kind == CellKind.Text && _target!.Unit is null && NumberReader.Explain(_records.Text(_target.Cell).Span) is { } why)
            _problems.Report(_target.Cell, why);

        _row[^1] = kind == CellKind.Number ? _row[^1] : double.NaN;
        return kind;
    }

    private void Keep(bool hasTarget)
    {
        _rows.Add(_row, Kept());
        if (hasTarget)
            _rows.Targets.Add(_rows.Targets.NeedsTextOf(_row[^1]) ? _records.Text(_target!.Cell).Span : [], _row[^1], _records.Line);
        else
            _rows.Targets.AddNone();
        _lastKept = _records.Line;
        _kept?.Add((int)_records.Line - 1);
    }

    private string[] Kept()
    {
        int[] columns = _rows.Plan.Kept;
        string[] texts = columns.Length == 0 ? [] : new string[columns.Length];
        for (int k = 0; k < columns.Length; k++)
            texts[k] = _layout.Start + columns[k] < _records.Count ? _records.Text(_layout.Start + columns[k]).Span.ToString() : "";
        return texts;
    }

    private bool HasWeightOffsetAndGroup() => Has(_weight) && Has(_offset) && HasGroup();

    private bool Has(ColumnRule? column) => column is null || _cells.Read(column, out _) != CellKind.Missing;

    private bool HasGroup() => _rows.Plan.Group is not { } groups || Has(new(_rules.CellOf(groups), false, false));

    /// <summary>Stores the row's weight, offset and group. False for a row of weight 0, which is no row at all.</summary>
    private bool KeepWeightOffsetAndGroup()
    {
        double weight = 1;
        if (_weight is not null && !(_cells.Read(_weight, out weight) == CellKind.Number && weight >= 0 && double.IsFinite(weight)))
        {
            _problems.Report(
                _weight.Cell,
                $"is no weight. Give a number from 0 up, or leave rows without one out with {Setting.DropMissing}."
            );
        }

        weight *= _isFitting ? _records.Weight : 1;
        if (!(weight > 0))
            return false;

        _rows.Weigh(weight);
        if (_offset is not null)
        {
            bool isNumber = _cells.Read(_offset, out double offset) == CellKind.Number;
            _rows.Offsets.Add(_rows.Plan.IsExposure ? Math.Log(offset) : offset);
            if (!isNumber || !double.IsFinite(_rows.Offsets[^1]))
            {
                string wanted = _rows.Plan.IsExposure ? "exposure. Give a number above 0" : "offset. Give a number";
                _problems.Report(_offset.Cell, $"is no {wanted}, or leave rows without one out with {Setting.DropMissing}.");
            }
        }

        if (_rows.Plan.Group is { } groups)
        {
            if (!HasGroup())
            {
                _problems.Report(
                    _rules.CellOf(groups),
                    $"is no group or fold. Fill it in, or leave such rows out with {Setting.DropMissing}."
                );
            }
            _rows.Groups.Add(_records.Text(_rules.CellOf(groups)).Span.ToString());
        }

        return true;
    }

    private void LeaveOutTheFoot()
    {
        if (_footnotes is (var line, var before, IsOutOfPlace: true))
        {
            _rows.RollBack(before);
            _problems.Withdraw();
            _source.Notes.Add(NoteKind.RowsLeftOut, $"left out the notes below the table, from {Mention.Line(line)} on.");
        }
        else if (IsLaidOutByHand && _lastKept > 0 && _totals.EndInSums())
        {
            // Any empty records below it were dropped already, so it takes the place before theirs.
            _rows.RemoveLast();
            LeaveOut(_lastKept, "which holds the columns' sums", kept: []);
            if (!_isFitting)
                _rows.Dropped[^1] -= _empty;
        }

        _problems.Confirm();
    }

    private void NoteWhatWasSkipped()
    {
        if (_comments > 0)
            _source.Notes.Add(NoteKind.Layout, $"skipped {Words.Count(_comments, "comment line")}.");
        if (_emptyWithin > 0)
        {
            _source.Notes.Add(
                NoteKind.RowsLeftOut,
                $"{(_isFitting ? "skipped" : "gave NA for")} {Words.Count(_emptyWithin, "row")} of empty cells among the data."
            );
        }
        if (_cells.TakenForMissing is { Count: > 0 } taken)
        {
            var columns = taken.Values.SelectMany(cells => cells).Distinct().Order().Select(_problems.NameOf);
            _source.Notes.Add(NoteKind.MissingValues, $"took {Words.List(taken.Keys)} in {Mention.Columns(columns)} for missing.");
        }
    }

    private void CheckCounts()
    {
        if (_layout.Preamble?.Counts is not { } counts)
            return;

        long[] stated = [.. counts.Cells.Take(counts.Filled).Select(cell => long.Parse(cell, CultureInfo.InvariantCulture))];
        if (!stated.Contains(_taken) && !(stated.Length > 1 && _layout.End > 3 && _layout.End - stated[1] is 0 or 1))
        {
            throw new TableException(
                $"{Mention.Line(counts.Line)} has {Words.Count(counts.Filled, "cell")}, but the table has {Words.Count(_layout.End, "column")}. "
                    + $"Mend that line, or pass over it with {Setting.SkipLines} {counts.Line}."
            );
        }
    }
}
