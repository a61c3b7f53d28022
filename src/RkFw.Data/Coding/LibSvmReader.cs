using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>Reads lines of "label index:value ...". Memory follows the entries, never the size of an index.</summary>
/// <param name="request">What the user said of the files.</param>
/// <param name="modelBase">When predicting, the first index of the model's data. Rows then need no label.</param>
internal sealed partial class LibSvmReader(FitRequest request, int? modelBase = null) : IRowCollector
{
    private readonly SparseBuilder _entries = new();
    private readonly Targets _targets = new();
    private readonly int? _base = request.Reading.IndexBase ?? modelBase;
    private NumberReader _numbers = new(request.Reading.DecimalMark);
    private long _line;
    private bool _hasQueries,
        _hasDecimalCommas = request.Reading.DecimalMark == ',';

    /// <summary>The places, among all the rows, of those left out for a missing value.</summary>
    public List<int> Dropped { get; } = [];

    public int Add(Source source)
    {
        var options = request.Options;
        bool namesColumns =
            options.Ignore.Count + options.Categorical.Count + options.Free.Count(name => !name.All("0123456789,".Contains)) > 0;
        if (
            request.Target is not (null or "label" or "1")
            || namesColumns
            || (options.Weights ?? options.Offset ?? options.Group ?? options.FoldColumn) is not null
        )
        {
            throw new TableException(
                $"{Setting.Target}, {Setting.Ignore} and the other options that name columns are for tables. In a LIBSVM file the label comes first, "
                    + $"every feature counts, and {Setting.Free} takes indices."
            );
        }

        _numbers = new(request.Reading.DecimalMark);
        _hasQueries = false;
        string suffix = _targets.Count == 0 && options.Processes.Rank == 0 ? "" : $" of {source.Name}";
        _targets.PlaceOf = line => Mention.Line(line) + suffix;
        var lines = source.LibSvmLines!;
        while (lines.Read())
        {
            _line = lines.Number;
            if (LibSvmFormat.Content(lines.Line) is { IsEmpty: false } line && !ReadRow(line))
                Dropped.Add(_targets.Count + Dropped.Count);
        }

        _numbers.Finish();
        if (_hasQueries)
            source.Notes.Add(NoteKind.ColumnsLeftOut, "qid fields are not used.");
        return _targets.Count;
    }

    public Dataset Finish(string name, List<Note> notes)
    {
        var options = request.Options;
        var processes = options.Processes;
        long rows = (long)processes.Sum(_targets.Count),
            dropped = (long)processes.Sum(Dropped.Count);
        int[] occurring =
        [
            .. processes.Gather([.. _entries.Indices.Select(index => (double)index)]).Select(index => (int)index).Distinct().Order(),
        ];
        if (rows == 0)
            throw DataFile.NoRows(dropped);
        if (occurring.Length == 0 && modelBase is null)
            throw new TableException("no row has a feature.");
        if (dropped > 0)
            notes.Add(NoteKind.RowsLeftOut, $"left out {Words.Count(dropped, "row")} with a missing value.");

        _targets.Agree(processes);
        bool isIdle = _targets.Count == 0;
        if (isIdle)
        {
            _entries.EndRow(keep: true);
            _targets.AddNone();
        }

        int first = _base ?? Math.Min(1, occurring[0]);
        int[] indices = WithFirstAbsent(occurring, first);
        Feature[] features = [.. indices.Select(index => new Feature($"feature {index}", index - first))];
        return new(
            name,
            _entries.Build(indices),
            features,
            _targets,
            new LibSvmOrigin(first, indices[^1] - first + 1) { FirstNumber = first },
            rows
        )
        {
            Weights = isIdle ? [0] : null,
            Free =
                options.Free.Count == 0
                    ? null
                    : [.. options.Free.SelectMany(list => list.Split(',')).Select(index => ColumnOf(index, indices))],
        };
    }

    public void Dispose() { }

    /// <summary>Features that never occur are all alike, but on a simplex one of them can take weight, so the first keeps its column.</summary>
    private static int[] WithFirstAbsent(int[] occurring, int first)
    {
        int before = occurring.TakeWhile((index, place) => index == first + place).Count();
        return before == occurring.Length && before > 0 ? occurring : [.. occurring[..before], first + before, .. occurring[before..]];
    }

    private static int ColumnOf(string index, int[] indices) =>
        int.TryParse(index, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && Array.BinarySearch(indices, number) is >= 0 and int column
            ? column
            : throw new TableException($"{Setting.Free}: no row has a feature {Words.Quote(index)}.");

    [GeneratedRegex(@"^[^,]+(,[^,]+)+$")]
    private static partial Regex SeveralLabels();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadRow(ReadOnlySpan<char> line)
    {
        var whole = line;
        var label = Next(ref line, peek: true).Contains(':') ? [] : Next(ref line);
        if (!_hasDecimalCommas && label.Contains(','))
            RefuseSeveralLabels(label, line);
        bool complete = !Cells.IsMissing(label) || modelBase is not null || Missing("the label", label);
        while (!line.IsEmpty)
        {
            int start = whole.Length - line.Length;
            var pair = Next(ref line);
            int colon = pair.IndexOf(':');
            var cell = new CellText(whole[..(start + pair.Length)], pair.Length - colon - 1);
            if (pair.StartsWith("qid:"))
                _hasQueries = true;
            else if (Index(pair, colon) is var index && _numbers.TryRead(cell, _line, 0, out double value))
                _entries.Add(index, value, _line);
            else if (Cells.IsMissing(cell.Span))
                complete = Missing($"feature {index}", cell.Span);
            else
                throw Fault($"the value in {Words.Quote(pair)} {NumberReader.Explain(cell.Span) ?? "is not a number."}");
        }

        _entries.EndRow(keep: complete);
        if (complete && Cells.IsMissing(label))
            _targets.AddNone();
        else if (complete)
            _targets.Add(label, _numbers.TryRead(new(label, label.Length), _line, 0, out double number) ? number : double.NaN, _line);
        return complete;
    }

    private static ReadOnlySpan<char> Next(ref ReadOnlySpan<char> line, bool peek = false)
    {
        var token = line.IndexOfAny(' ', '\t', '\u00A0') is >= 0 and int end ? line[..end] : line;
        if (!peek)
            line = line[token.Length..].TrimStart();
        return token;
    }

    /// <summary>The whole number that the text spells, or one past the limit if it is above that. Null unless it is all digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long? WholeNumber(ReadOnlySpan<char> text)
    {
        long number = 0;
        foreach (char digit in text)
        {
            if (!char.IsAsciiDigit(digit))
                return null;
            number = Math.Min(10 * number + (digit - '0'), Limits.LibSvmIndex + 1L);
        }

        return number;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Index(ReadOnlySpan<char> pair, int colon)
    {
        if (colon <= 0 || WholeNumber(pair[..colon]) is not { } index)
        {
            throw Fault(
                $"{Words.Quote(pair)} is not index:value with an index from 0 up. "
                    + $"Mend it{(_targets.Count == 0 ? $", or pass over the line with {Setting.SkipLines} {_line}" : "")}."
            );
        }

        if (index > Limits.LibSvmIndex)
        {
            throw Fault(
                $"the index in {Words.Quote(pair)} is above {Words.Count(Limits.LibSvmIndex)}, which is the limit. Renumber the features."
            );
        }
        return index == 0 && _base == 1
            ? throw Fault(
                $"there is an index 0, but {(request.Reading.IndexBase is null ? "the model's data" : Setting.IndexBase)} counts from 1. "
                    + $"If this file counts from 0, say {Setting.IndexBase} 0."
            )
            : (int)index;
    }

    private bool Missing(string what, ReadOnlySpan<char> cell) =>
        request.Reading.DropMissing
            ? false
            : throw new TableException(
                $"{Mention.Line(_line)}, {what}: the value is missing{(cell.IsEmpty ? "" : $" ({Words.Quote(cell)})")}. "
                    + $"Fill it in, or leave such rows out with {Setting.DropMissing}."
            );

    /// <summary>A comma in a label is a decimal mark only if the values have one too.</summary>
    private void RefuseSeveralLabels(ReadOnlySpan<char> label, ReadOnlySpan<char> values)
    {
        _hasDecimalCommas = values.Contains(',');
        if (!_hasDecimalCommas && SeveralLabels().IsMatch(label))
        {
            throw Fault(
                $"{Words.Quote(label)} is several labels, and a row can have only one. If the comma is a decimal mark, say {Setting.DecimalComma}."
            );
        }
    }

    private TableException Fault(string message) => new($"{Mention.Line(_line)}: {message}");
}
