namespace RkFw;

/// <summary>What a file states, as its reader gathers it.</summary>
internal sealed class StatedModel(string path)
{
    /// <summary>The line of the first bound of each variable that nothing before it had named.</summary>
    private readonly Dictionary<int, int> _declaredByBound = [];

    /// <summary>The line of each variable's last upper bound, and the variables that have been given a lower one.</summary>
    private readonly Dictionary<string, int> _upperLines = [];
    private readonly HashSet<string> _hasLower = [];

    public List<string> Warnings { get; } = [];

    public OrderedDictionary<string, Column> Columns { get; } = [];

    public List<Row> Rows { get; } = [];

    public Dictionary<int, double> Costs { get; } = [];

    /// <summary>The objective's terms coefficient × xᵢxⱼ.</summary>
    public List<(int I, int J, double Coefficient)> Products { get; } = [];

    public double Constant { get; set; }

    public bool Maximizes { get; set; }

    public Constraints Constraints => field ??= new(Rows, Columns.Values);

    /// <summary>A variable's index. It is declared, from 0 up, if it is new.</summary>
    public int Variable(string name)
    {
        if (!Columns.TryGetValue(name, out _, out int index))
            Columns.TryAdd(name, new(name, 0, double.PositiveInfinity), out index);
        return index;
    }

    /// <summary>A variable that a line of bounds names.</summary>
    public Column Bounded(string name, int line)
    {
        if (!Columns.ContainsKey(name))
            _declaredByBound[Variable(name)] = line;
        return Columns[name];
    }

    public void SetBounds(string name, double? lower, double? upper, int line)
    {
        var column = Bounded(name, line);
        if (lower is not null)
            _hasLower.Add(name);
        if (upper is not null)
            _upperLines[name] = line;
        Columns[name] = column with { Lower = lower ?? column.Lower, Upper = upper ?? column.Upper };
    }

    public InvalidDataException Fault(int line, string cause) => new($"{path}, line {line}: {cause}.");

    public void Warn(int line, string cause) => Warnings.Add($"{path}, line {line}: {cause}.");

    /// <summary>Checks what only the whole file can show.</summary>
    public StatedModel Finish()
    {
        // Some solvers then drop the lower bound of 0, and others keep it.
        foreach (var (name, line) in _upperLines.Where(bound => Columns[bound.Key].Upper < 0 && !_hasLower.Contains(bound.Key)))
            throw Fault(line, $"the upper bound of '{name}' is negative, below its default lower bound of 0. Give it a lower bound too");

        var used = Costs.Keys.Concat(Products.SelectMany(term => new[] { term.I, term.J })).Concat(Rows.SelectMany(row => row.Indices));
        foreach (int j in _declaredByBound.Count == 0 ? [] : _declaredByBound.Keys.Except(used))
            Warn(_declaredByBound[j], $"the variable '{Columns.GetAt(j).Key}' is in no row and has no cost. Its name may be misspelt");
        return this;
    }

    public void AddRow(string name, double lower, double upper, IEnumerable<KeyValuePair<int, double>> terms)
    {
        var used = terms.Where(term => term.Value != 0).ToList();
        Rows.Add(new(name, lower, upper, [.. used.Select(term => term.Key)], [.. used.Select(term => term.Value)]));
    }

    /// <summary>The function to minimise. A product's coefficient goes to both Qᵢⱼ and Qⱼᵢ, as the objective has ½xᵀQx.</summary>
    public Quadratic ToObjective()
    {
        double sign = Maximizes ? -1 : 1;
        var entries = Products
            .SelectMany(term => new[] { (Row: term.I, Column: term.J, term.Coefficient), (Row: term.J, Column: term.I, term.Coefficient) })
            .GroupBy(entry => (entry.Row, entry.Column), entry => entry.Coefficient)
            .OrderBy(sum => sum.Key)
            .ToList();
        var hessian = SparseMatrix.FromTriplets(
            [.. entries.Select(sum => sign * sum.Sum())],
            [.. entries.Select(sum => sum.Key.Row)],
            [.. entries.Select(sum => sum.Key.Column)],
            Columns.Count,
            Columns.Count
        );
        return new(hessian, [.. Enumerable.Range(0, Columns.Count).Select(j => sign * Costs.GetValueOrDefault(j))])
        {
            Constant = sign * Constant,
        };
    }
}
