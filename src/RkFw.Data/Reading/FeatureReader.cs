using System.Runtime.CompilerServices;

namespace RkFw.Data;

/// <summary>Reads a record's features into one row of doubles, with words stored as <see cref="Vocabulary"/> does.</summary>
internal sealed class FeatureReader
{
    private readonly Records _records;
    private readonly NumberReader _numbers;
    private readonly CellReader _cells;
    private readonly StoredRows _rows;
    private readonly CellProblems _problems;
    private readonly int[] _features;
    private readonly ColumnRule[] _rules;

    /// <summary>Each feature's cell, with −1 where a number may stand for a level or for a missing value.</summary>
    private readonly int[] _plainCells;

    public FeatureReader(
        Source source,
        NumberReader numbers,
        CellReader cells,
        StoredRows rows,
        CellProblems problems,
        Func<int, ColumnRule> ruleOf
    )
    {
        _records = source.Records!;
        _numbers = numbers;
        _cells = cells;
        _rows = rows;
        _problems = problems;
        _features = rows.ByRow;
        _rules = Array.ConvertAll(_features, feature => ruleOf(feature));
        _plainCells = [.. _rules.Zip(_features, (rule, j) => rows.IsCategory[j] || source.Options.Missing.Count > 0 ? -1 : rule.Cell)];
    }

    /// <summary>What the last record's features held.</summary>
    public (int Numbers, int Missing, int MisplacedWords) Held { get; private set; }

    public bool Reads(int cell) => Array.Exists(_rules, rule => rule.Cell == cell);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Span<double> row)
    {
        var held = (Numbers: 0, Missing: 0, MisplacedWords: 0);
        for (int i = 0; i < _rules.Length; i++)
        {
            int plain = _records.ReadRun(_numbers, _plainCells.AsSpan(i), row[i..]);
            held.Numbers += plain;
            if ((i += plain) == _rules.Length)
                break;

            var kind = _cells.Read(_rules[i], out row[i]);
            held.Numbers += kind == CellKind.Number ? 1 : 0;
            held.Missing += kind == CellKind.Missing ? 1 : 0;
            held.MisplacedWords += kind == CellKind.Text && _rules[i].IsNumeric ? 1 : 0;
            if (kind == CellKind.Number && !_rows.IsCategory[_features[i]])
                CheckRange(_rules[i].Cell, row[i]);
            else
                row[i] = Store(kind, row[i], _rules[i], _features[i]);
        }

        Held = held;
    }

    private void CheckRange(int cell, double number)
    {
        if (!double.IsFinite(number))
            _problems.Report(cell, CellProblems.NotFinite);
        else if (_rows.IsSingle && Math.Abs(number) > float.MaxValue)
            _problems.Report(cell, CellProblems.TooLargeForSingle);
    }

    /// <summary>The stored form of anything but a plain number.</summary>
    private double Store(CellKind kind, double number, ColumnRule rule, int feature)
    {
        var words = _rows.Vocabularies[feature];
        if (kind == CellKind.Missing)
        {
            words.FirstMissing ??= _problems.Place(rule.Cell);
            if (!rule.IsNumeric && words.MissingWord is null && _records.Text(rule.Cell).Span is [_, ..] word && Cells.IsMissing(word))
                words.MissingWord = word.ToString();
            return Vocabulary.Box(Vocabulary.Missing);
        }

        var text = _records.Text(rule.Cell).Span;
        if (kind == CellKind.Text && rule is { IsNumeric: true, Unit: null } && NumberReader.Explain(text) is { } why)
        {
            _problems.Report(rule.Cell, why);
            return 0;
        }

        words.FirstWord ??= $"{_problems.Place(rule.Cell)}: {Words.Quote(text)}";
        words.Times += kind == CellKind.Time ? 1 : 0;
        if (kind is CellKind.OtherUnit or CellKind.Unusable)
        {
            words.Unusable ??=
                kind == CellKind.OtherUnit ? $"mixed units: {Words.Quote(rule.Unit)}, but also {Words.Quote(text)}" : $"of the type {text}";
        }

        int? code = words.Code(kind == CellKind.Number ? CellReader.Level(text, number) : text);
        return code is null || (words.IsFreeText && _rows.IsCategory[feature])
            ? throw new TableException(Limits.TooManyLevels(_problems.NameOf(rule.Cell)))
            : Vocabulary.Box(code.Value);
    }
}
