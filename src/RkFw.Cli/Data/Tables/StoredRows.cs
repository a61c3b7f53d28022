namespace RkFw.Cli;

/// <summary>All that has been read of some tables, before anything is decided about their columns.</summary>
internal sealed class StoredRows(ColumnPlan plan, bool isSingle, bool hasSpareCore = false) : IDisposable
{
    private readonly Dictionary<string, (string First, int Count)> _problems = [];

    public ColumnPlan Plan => plan;

    /// <summary>The features' cells, as <see cref="Vocabulary"/> stores them.</summary>
    public RowStore Store { get; } = new(plan.Features.Length, isSingle, hasSpareCore);

    public Vocabulary[] Vocabularies { get; } = [.. plan.Features.Select(_ => new Vocabulary())];

    /// <summary>Which features were declared categories, so that their numbers are stored as words.</summary>
    public bool[] IsCategory { get; } = new bool[plan.Features.Length];

    public Targets Targets { get; } = new();

    public List<double> Weights { get; } = [];

    public List<double> Offsets { get; } = [];

    public List<string> Groups { get; } = [];

    /// <summary>The places, among all the records, of those left out for a missing value.</summary>
    public List<int> Dropped { get; } = [];

    public int WithoutTarget { get; set; }

    public int Count => Store.Rows;

    /// <summary>The first problem of each kind, with how many more there are.</summary>
    public IEnumerable<string> Problems =>
        _problems.Values.Select(problem => problem.First + (problem.Count > 1 ? $" ({problem.Count - 1:N0} more like it.)" : ""));

    public void Declare(HashSet<int> categories)
    {
        for (int j = 0; j < IsCategory.Length; j++)
            IsCategory[j] |= categories.Contains(plan.Features[j]);
        Targets.AreClasses |= plan.Target is { } target && categories.Contains(target);
    }

    public void Report(string kind, Func<string> describe) =>
        _problems[kind] = _problems.TryGetValue(kind, out var known) ? (known.First, known.Count + 1) : (describe(), 1);

    public void RemoveLast()
    {
        Store.RemoveLast();
        Targets.RemoveLast();
        foreach (var list in new System.Collections.IList[] { Weights, Offsets, Groups })
        {
            if (list.Count > Count)
                list.RemoveAt(Count);
        }
    }

    /// <summary>A process with no rows needs one of weight 0.</summary>
    public void AddIdleRow()
    {
        Store.Add(new double[plan.Features.Length]);
        Targets.AddNone();
        Weights.Add(0);
        Offsets.Add(0);
        Groups.Add("");
    }

    public void Dispose() => Store.Dispose();
}
