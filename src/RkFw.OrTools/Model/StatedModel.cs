namespace RkFw;

/// <summary>What a file states, as its reader gathers it.</summary>
internal sealed class StatedModel
{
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
