using System.Globalization;
using System.Runtime.CompilerServices;

namespace RkFw.Cli;

/// <summary>Reads the rows of one table whose layout is known. Cells that it cannot use are reported, and it reads on.</summary>
/// <param name="source">The file.</param>
/// <param name="places">Where in the file each column of the plan stands.</param>
/// <param name="rows">Where the rows go.</param>
/// <param name="isFitting">Whether rows need a target. When predicting, every record is kept or counted.</param>
internal sealed class TableReader(Source source, int[] places, StoredRows rows, bool isFitting)
{
    private readonly TableLayout _layout = source.Layout!;
    private readonly RecordReader _records = new(source.Lines, source.Layout!.Delimiter);
    private readonly NumberReader _numbers = NewNumberReader(source, places, rows.Plan);
    private readonly int[] _cells = CellsOf(source, places, rows.Plan.Features);

    /// <summary>The same cells, with −1 where a number may stand for a category or for a missing value.</summary>
    private readonly int[] _plainCells =
    [
        .. CellsOf(source, places, rows.Plan.Features)
            .Select((cell, j) => rows.IsCategory[j] || source.Options.Missing.Count > 0 ? -1 : cell),
    ];

    private readonly Totals _totals = new(rows.Plan.Features.Length + 1);

    /// <summary>The features, and then the target.</summary>
    private readonly double[] _row = new double[rows.Plan.Features.Length + 1];
    private long _lastKept;
    private int _comments,
        _empty,
        _emptyWithin,
        _taken;

    private int RecordsSoFar => rows.Count + rows.Dropped.Count;

    public void Read()
    {
        while (_records.ReadAny())
        {
            if (_records.Line < _layout.Preamble.FirstLine)
                continue;
            if (_records.IsEmpty)
                TakeEmptyRow();
            else if (IsComment())
                _comments++;
            else if (HasRightWidth())
                TakeRow();
        }

        if (isFitting && _lastKept > 0 && _totals.EndInSums())
        {
            rows.RemoveLast();
            source.Notes.Add($"left out line {_lastKept}, which holds the columns' sums.");
        }

        _numbers.Finish();
        CheckCounts();
        if (_comments > 0)
            source.Notes.Add($"skipped {Words.Count(_comments, "comment line")}.");
        if (_emptyWithin > 0)
        {
            source.Notes.Add(
                $"{(isFitting ? "skipped" : "gave NA for")} {Words.Count(_emptyWithin, "row")} of empty cells among the data."
            );
        }
    }

    private static int[] CellsOf(Source source, int[] places, IEnumerable<int> columns) =>
        [.. columns.Select(column => source.Layout!.Start + places[column])];

    private static NumberReader NewNumberReader(Source source, int[] places, ColumnPlan plan)
    {
        var layout = source.Layout!;
        int[] cells = CellsOf(source, places, plan.Fitted);
        return new(source.Options.DecimalMark ?? Thousands.SettleMark(layout, cells, source.Notes), layout.SuggestsDecimalCommas);
    }

    private void TakeEmptyRow()
    {
        // A blank line is no record. A line of delimiters is one, as is an empty pair of quotes.
        if (_records.Raw.IsEmpty || (_records.Count < 2 && _records.Raw.IsWhiteSpace()))
            return;
        _empty++;
        if (!isFitting)
            rows.Dropped.Add(RecordsSoFar);
    }

    /// <summary>A row whose first cell merely starts with # is data.</summary>
    private bool IsComment() =>
        _records.Raw.StartsWith('#')
        && !Cells.IsMissing(_records[0])
        && (_records.Count != _layout.End || (_cells.Contains(0) && _layout.IsNumeric(-_layout.Start) && _records.Raw.StartsWith("# ")));

    private bool HasRightWidth()
    {
        bool stray = _records.Count < _layout.End;
        for (int j = _layout.End; j < _records.Count; j++)
            stray |= !_records[j].IsEmpty;
        if (stray)
            rows.Report("width", DescribeWidth);

        for (int j = 0; j < _layout.Start - (_layout.HasRowNames ? 1 : 0) && !stray; j++)
        {
            if (!_records[j].IsEmpty)
                Report(j, "stands in a column that began empty and has no name. Name or clear the column.");
        }

        return !stray;
    }

    private string DescribeWidth() =>
        $"line {_records.Line}{rows.Targets.Whence} has {Words.Count(_records.Count, "cell")}, but the table has {Words.Count(_layout.End, "column")}: "
        + $"{Words.Quote(_records.Raw)}. Mend or remove that line{(_taken == 0 ? $", or pass over it with --skip-lines {_records.Line}" : "")}.";

    private void TakeRow()
    {
        _taken++;
        (_emptyWithin, _empty, _lastKept) = (_emptyWithin + _empty, 0, 0);
        if ((rows.Count + 1L) * _cells.Length > Limits.Numbers)
            throw DataFile.TooManyNumbers(_records.Line);

        bool isComplete = ReadFeatures();
        var target = rows.Plan.Target is { } column ? _records[CellOf(column)] : [];
        bool hasTarget = !IsMissing(target);
        if (!hasTarget || !TryNumber(CellOf(rows.Plan.Target!.Value), out _row[^1]))
            _row[^1] = double.NaN;
        if (isFitting && Totals.IsLabel(_records[_layout.HasRowNames ? _layout.Start - 1 : _layout.Start]) && _totals.Summarises(_row))
        {
            source.Notes.Add($"left out line {_records.Line}, which sums up the rows above it.");
            return;
        }

        _totals.Add(_row);
        if (source.Options.DropMissing && !(isComplete && (hasTarget || !isFitting) && HasSides()))
            rows.Dropped.Add(RecordsSoFar);
        else if (isFitting && !hasTarget)
            rows.WithoutTarget++;
        else if (KeepSides())
            Keep(target, hasTarget);
    }

    private void Keep(ReadOnlySpan<char> target, bool hasTarget)
    {
        rows.Store.Add(_row);
        if (hasTarget)
            rows.Targets.Add(target, _row[^1], _records.Line);
        else
            rows.Targets.AddNone();
        _lastKept = _records.Line;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadFeatures()
    {
        bool isComplete = true;
        for (int j = 0; j < _cells.Length; j++)
        {
            j += _numbers.ReadRun(_records, _plainCells.AsSpan(j), _row.AsSpan(j));
            if (j < _cells.Length)
                isComplete &= ReadOther(j);
        }

        return isComplete;
    }

    /// <summary>Reads a feature that may be anything but a plain number. False if it is missing.</summary>
    private bool ReadOther(int j)
    {
        var cell = _records[_cells[j]];
        var words = rows.Vocabularies[j];
        if (IsMissing(cell))
        {
            words.FirstMissing ??= Place(_cells[j]);
            _row[j] = Vocabulary.Box(Vocabulary.Missing);
            return false;
        }

        bool isNumber = TryRead(_cells[j], out _row[j]);
        if (isNumber && !rows.IsCategory[j])
        {
            if (rows.Store.IsSingle && Math.Abs(_row[j]) > float.MaxValue)
                Report(_cells[j], "is too large for single precision. Leave out --single.");
            return true;
        }

        if (!isNumber && !rows.IsCategory[j] && _layout.IsNumeric(_cells[j] - _layout.Start) && NumberReader.Explain(cell) is { } why)
        {
            Report(_cells[j], why);
            return true;
        }

        words.FirstWord ??= $"{Place(_cells[j])}: {Words.Quote(cell)}";
        if (words.Code(isNumber ? Cells.Level(_row[j]) : cell) is not { } code || (words.IsFreeText && rows.IsCategory[j]))
            throw new InputException(Coding.TooManyLevels(_layout.Names[_cells[j] - _layout.Start]));
        _row[j] = Vocabulary.Box(code);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryRead(int cell, out double number) => _numbers.TryRead(_records.Cell(cell), _records.Line, cell, out number);

    private bool TryNumber(int cell, out double number)
    {
        if (TryRead(cell, out number))
            return true;
        if (NumberReader.Explain(_records[cell]) is { } why)
            Report(cell, why);
        return false;
    }

    private bool HasSides() => Has(rows.Plan.Weights) && Has(rows.Plan.Offset) && Has(rows.Plan.Group);

    private bool Has(int? column) => column is null || !IsMissing(_records[CellOf(column.Value)]);

    /// <summary>Stores the row's weight, offset and group. False for a row of weight 0, which is no row at all.</summary>
    private bool KeepSides()
    {
        if (rows.Plan.Weights is { } weights)
        {
            if (!TryRead(CellOf(weights), out double weight) || weight < 0)
                Report(CellOf(weights), "is no weight. Give a number from 0 up, or leave rows without one out with --drop-missing.");
            if (!(weight > 0))
                return false;
            rows.Weights.Add(weight);
        }

        if (rows.Plan.Offset is { } offsets)
        {
            if (!TryRead(CellOf(offsets), out double offset))
                Report(CellOf(offsets), "is no offset. Give a number, or leave rows without one out with --drop-missing.");
            rows.Offsets.Add(offset);
        }

        if (rows.Plan.Group is { } groups)
        {
            if (!Has(groups))
                Report(CellOf(groups), "is no group or fold. Fill it in, or leave such rows out with --drop-missing.");
            rows.Groups.Add(_records[CellOf(groups)].ToString());
        }

        return true;
    }

    private bool IsMissing(ReadOnlySpan<char> cell)
    {
        for (int i = 0; i < source.Options.Missing.Count; i++)
        {
            if (cell.SequenceEqual(source.Options.Missing[i]))
                return true;
        }

        return cell.IsEmpty || (!char.IsAsciiDigit(cell[^1]) && Cells.IsMissing(cell));
    }

    private int CellOf(int column) => _layout.Start + places[column];

    private void Report(int cell, string why) => rows.Report($"{cell} {why}", () => $"{Place(cell)}: {Words.Quote(_records[cell])} {why}");

    private string Place(int cell) =>
        $"line {_records.Line}{rows.Targets.Whence}, column {cell + 1}"
        + (_layout.HasHeader && cell >= _layout.Start ? $" ({Words.Quote(_layout.Names[cell - _layout.Start])})" : "");

    private void CheckCounts()
    {
        if (_layout.Preamble.Counts is not { } counts)
            return;
        long[] stated = [.. counts.Cells.Take(counts.Filled).Select(cell => long.Parse(cell, CultureInfo.InvariantCulture))];
        if (!stated.Contains(_taken) && !(stated.Length > 1 && _layout.End > 3 && _layout.End - stated[1] is 0 or 1))
        {
            throw new InputException(
                $"line {counts.Line} has {Words.Count(counts.Filled, "cell")}, but the table has {Words.Count(_layout.End, "column")}. "
                    + $"Mend that line, or pass over it with --skip-lines {counts.Line}."
            );
        }
    }
}
