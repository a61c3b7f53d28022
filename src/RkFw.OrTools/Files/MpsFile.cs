using System.Globalization;

namespace RkFw;

/// <summary>Reads free or fixed MPS, with the objective's sense and quadratic terms as HiGHS, CPLEX and Gurobi write them.</summary>
internal sealed class MpsFile(string path, bool isFixed)
{
    /// <summary>Where the six fields of fixed MPS stand, in which a name may hold spaces.</summary>
    private static readonly Range[] Fields = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

    private readonly StatedModel _model = new(path);
    private readonly OrderedDictionary<string, StatedRow> _rows = [];

    /// <summary>The integer variables that no bound has named, which are binary.</summary>
    private readonly HashSet<int> _binaries = [];

    /// <summary>The entries of Q, with their lines.</summary>
    private readonly Dictionary<(int I, int J), (double Entry, int Line, bool NeedsMirror)> _products = [];

    /// <summary>For RHS, RANGES and BOUNDS, the names of the sets met so far. Only the first counts.</summary>
    private readonly Dictionary<string, List<string>> _sets = [];
    private string _section = "";
    private string? _objective;
    private bool _isInteger;
    private int _line;

    /// <summary>A file that is not free MPS is tried as fixed. The fault is that of the reading which got further.</summary>
    public static StatedModel Read(string[] lines, string path)
    {
        MpsFile free = new(path, isFixed: false),
            columns = new(path, isFixed: true);
        try
        {
            return free.ReadAll(lines);
        }
        catch (InvalidDataException fault)
        {
            try
            {
                return columns.ReadAll(lines);
            }
            catch (InvalidDataException) when (columns._line <= free._line)
            {
                throw fault;
            }
        }
    }

    private static string[] Words(string line) => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A comment has its star in the first column. An indented one is taken only where stars alone open words that are no entry.</summary>
    private static bool IsComment(string line, string[] words) =>
        line[0] == '*' || (words[0].Trim('*') == "" && !double.TryParse(words[^1], CultureInfo.InvariantCulture, out _));

    private bool OpensComment(string word) => word.StartsWith('$') && !_rows.ContainsKey(word) && !_model.Columns.ContainsKey(word);

    private StatedModel ReadAll(string[] lines)
    {
        foreach (string line in lines)
        {
            _line++;
            if (Words(line) is not [_, ..] words || IsComment(line, words))
                continue;
            if (words[0].Equals("ENDATA", StringComparison.OrdinalIgnoreCase))
                return Finish();
            if (char.IsWhiteSpace(line[0]) || !TryOpenSection(words))
                ReadEntry(isFixed ? FieldsOf(line) : [.. words.TakeWhile((word, place) => place < 2 || !OpensComment(word))]);
        }

        throw new InvalidDataException($"{path} has no ENDATA line, so it may have been cut short.");
    }

    private string[] FieldsOf(string line)
    {
        string padded = line.PadRight(Fields[^1].End.Value);
        foreach (var field in (Range[])[Fields[2], Fields[4]])
            padded = OpensComment(padded[field].TrimEnd()) ? padded[..field.Start].PadRight(padded.Length) : padded;
        string[] fields = [.. Fields.Select(field => padded[field].Trim()).Where(field => field != "")];
        bool isAligned = string.Concat(fields.SelectMany(Words)) == string.Concat(Words(padded[..Fields[^1].End]));
        return isAligned ? fields : throw Fault("the fields are not in their columns");
    }

    private bool TryOpenSection(string[] words)
    {
        string name = words[0].ToUpperInvariant();
        if (
            name is "QCMATRIX" or "SOS" or "INDICATORS" or "CSECTION" or "GENCONS" or "PWLOBJ"
            || (name == "QSECTION" && words.Length > 1 && words[1] != _objective)
        )
        {
            throw Fault($"{name} holds constraints or costs that are not linear, and cannot be read");
        }

        bool takesWords = name is "NAME" or "OBJSENSE" or "OBJSENS" or "OBJNAME" or "QSECTION";
        if (
            !(
                takesWords
                || (
                    words.Length == 1
                    && name is "ROWS" or "LAZYCONS" or "USERCUTS" or "COLUMNS" or "RHS" or "RANGES" or "BOUNDS" or "QUADOBJ" or "QMATRIX"
                )
            )
        )
        {
            return false;
        }

        _section = name;
        if (name.StartsWith("OBJ", StringComparison.Ordinal) && words.Length > 1)
            ReadEntry(words[1..]);
        return true;
    }

    private void ReadEntry(string[] words)
    {
        switch (_section, words)
        {
            case ("OBJSENSE" or "OBJSENS", [var sense]) when sense.ToUpperInvariant() is "MAX" or "MAXIMIZE" or "MIN" or "MINIMIZE":
                _model.Maximizes = sense.StartsWith("MAX", StringComparison.OrdinalIgnoreCase);
                break;
            case ("OBJNAME", [var name]):
                _objective = name;
                break;
            case ("ROWS" or "LAZYCONS" or "USERCUTS", [[var kind], var name]) when "NLGEnlge".Contains(kind, StringComparison.Ordinal):
                DeclareRow(char.ToUpperInvariant(kind), name);
                break;
            case ("COLUMNS", [_, "'MARKER'", ("'INTORG'" or "'INTEND'") and var marker]):
                _isInteger = marker == "'INTORG'";
                break;
            case ("COLUMNS", { Length: 3 or 5 }):
                ReadColumn(words);
                break;
            case ("RHS" or "RANGES", { Length: >= 2 and <= 5 }):
                if (words.Length % 2 == 0 || IsFirstSet(words[0]))
                    ReadSides(words[(words.Length % 2)..]);
                break;
            case ("BOUNDS", { Length: >= 2 and <= 4 }):
                ReadBound(words[0].ToUpperInvariant(), words[1..]);
                break;
            case ("QUADOBJ" or "QSECTION" or "QMATRIX", [var first, var second, var value]):
                ReadProduct(Declared(first), Declared(second), Finite(value));
                break;
            default:
                throw Fault(
                    _section is "" or "NAME"
                        ? $"'{string.Join(' ', words)}' is not valid MPS. The name of an LP file must end in .lp"
                        : $"'{string.Join(' ', words)}' is no entry of {_section}, and no section that can be read"
                );
        }
    }

    private void DeclareRow(char kind, string name)
    {
        _objective ??= kind == 'N' ? name : null;
        if (!_rows.TryAdd(name, new(kind)))
            throw Fault($"the row '{name}' is declared twice");
    }

    private void ReadColumn(string[] words)
    {
        int j = _model.Variable(words[0]);
        if (_isInteger && _binaries.Add(j))
            _model.Columns.SetAt(j, _model.Columns.GetAt(j).Value with { IsInteger = true });
        for (int at = 1; at < words.Length; at += 2)
        {
            if (!RowNamed(words[at]).Terms.TryAdd(j, Finite(words[at + 1])))
                throw Fault($"the variable '{words[0]}' has a second entry in the row '{words[at]}'");
        }
    }

    private bool IsFirstSet(string name)
    {
        _sets.TryAdd(_section, [name]);
        var sets = _sets[_section];
        if (!sets.Contains(name))
        {
            sets.Add(name);
            _model.Warn(_line, $"the set '{name}' of {_section} was passed over, as only the first, '{sets[0]}', counts");
        }
        return sets[0] == name;
    }

    private void ReadSides(string[] pairs)
    {
        for (int at = 0; at < pairs.Length; at += 2)
        {
            var row = RowNamed(pairs[at]);
            ref double? side = ref _section == "RHS" ? ref row.Side : ref row.Range;
            side = side is null ? Number(pairs[at + 1]) : throw Fault($"the row '{pairs[at]}' has a second entry in {_section}");
        }
    }

    /// <summary>The name of the set of bounds may be left out, and a kind that needs no value may still have one.</summary>
    private void ReadBound(string kind, string[] words)
    {
        bool needsValue = kind is not ("FR" or "MI" or "PL" or "BV"),
            hasSetName =
                words.Length == 3
                || (words.Length == 2 && !needsValue && (_model.Columns.ContainsKey(words[1]) || !_model.Columns.ContainsKey(words[0])));
        if (hasSetName && !IsFirstSet(words[0]))
            return;

        string name = words[hasSetName ? 1 : 0];
        (double? Lower, double? Upper) bounds = kind switch
        {
            "UP" or "UI" => (null, Number(words[^1])),
            "LO" or "LI" => (Number(words[^1]), null),
            "FX" => (Number(words[^1]), Number(words[^1])),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" => (double.NegativeInfinity, null),
            "PL" => (null, double.PositiveInfinity),
            "BV" => (0, 1),
            "SC" or "SI" => throw Fault($"the variable '{name}' is semi-continuous, which no linear constraint can state"),
            _ => throw Fault($"'{kind}' is no kind of bound"),
        };
        _model.SetBounds(name, bounds.Lower, bounds.Upper, _line);
        _binaries.Remove(_model.Variable(name));
        if (kind is "UI" or "LI" or "BV")
            _model.Columns[name] = _model.Columns[name] with { IsInteger = true };
    }

    /// <summary>QMATRIX lists both triangles of Q, and the other two sections only one.</summary>
    private void ReadProduct(int i, int j, double entry)
    {
        bool listsBoth = _section == "QMATRIX";
        if (!_products.TryAdd(listsBoth ? (i, j) : (Math.Min(i, j), Math.Max(i, j)), (entry, _line, listsBoth)))
            throw Fault($"this pair of variables has a second entry in {_section}");
        _model.Products.Add((i, j, listsBoth || i == j ? entry / 2 : entry));
    }

    private void CheckSymmetry()
    {
        // Two triangles that were computed apart and printed to seven digits agree this well.
        const double Rounding = 1e-6;
        foreach (var ((i, j), (entry, line, needsMirror)) in _products)
        {
            if (needsMirror && Math.Abs(entry - _products.GetValueOrDefault((j, i)).Entry) > Rounding * Math.Abs(entry))
            {
                string pair = $"'{_model.Columns.GetAt(j).Key}' and '{_model.Columns.GetAt(i).Key}'";
                throw _model.Fault(line, $"QMATRIX must be symmetric, but has no equal entry for {pair}. For one triangle, use QUADOBJ");
            }
        }
    }

    private StatedModel Finish()
    {
        CheckSymmetry();
        foreach (int j in _binaries)
            _model.Columns.SetAt(j, _model.Columns.GetAt(j).Value with { Upper = 1 });
        foreach (var (name, row) in _rows.Where(entry => entry.Value.Kind != 'N'))
        {
            double side = row.Side ?? 0,
                width = Math.Abs(row.Range ?? (row.Kind == 'E' ? 0 : double.PositiveInfinity));
            bool isBelow = row.Kind == 'L' || (row.Kind == 'E' && row.Range < 0);
            double far = isBelow ? (double.IsFinite(width) ? side - width : -width) : (double.IsFinite(width) ? side + width : width);
            _model.AddRow(name, isBelow ? far : side, isBelow ? side : far, row.Terms);
        }

        if (_objective is not null)
        {
            foreach (var (j, cost) in RowNamed(_objective).Terms)
                _model.Costs[j] = cost;
            _model.Constant = 0 - (RowNamed(_objective).Side ?? 0);
        }

        return _model.Finish();
    }

    private StatedRow RowNamed(string name) => _rows.GetValueOrDefault(name) ?? throw Fault($"the row '{name}' is not declared in ROWS");

    private int Declared(string name) =>
        _model.Columns.IndexOf(name) is >= 0 and int j ? j : throw Fault($"the variable '{name}' is not declared in COLUMNS");

    private double Finite(string word) =>
        Number(word) is var number && double.IsFinite(number) ? number : throw Fault($"'{word}' is not finite");

    /// <summary>Fortran writes its exponents with a D.</summary>
    private double Number(string word)
    {
        string text = word.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? word + "inity" : word.Replace('D', 'e').Replace('d', 'e');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && !double.IsNaN(number)
            ? number
            : throw Fault($"'{word}' is not a number");
    }

    private InvalidDataException Fault(string cause) => _model.Fault(_line, cause);

    private sealed class StatedRow(char kind)
    {
        public double? Side,
            Range;

        public char Kind => kind;

        public OrderedDictionary<int, double> Terms { get; } = [];
    }
}
