namespace RkFw.Data;

/// <summary>All that has been read of some tables, before anything is decided about their columns.</summary>
/// <param name="plan">The columns' parts.</param>
/// <param name="byRow">The features that are read record by record. A <see cref="ColumnLoader"/> gives the others.</param>
/// <param name="isSingle">Whether to hold floats.</param>
internal sealed class StoredRows(ColumnPlan plan, int[] byRow, bool isSingle) : IDisposable
{
    private readonly Dictionary<string, (string First, int Count)> _problems = [];
    private readonly RowStore _store = new(byRow.Length, isSingle, hasSpareCore: Workers.Allowed > 1);
    private Array? _cells;

    public ColumnPlan Plan => plan;

    public int[] ByRow => byRow;

    public bool IsSingle => isSingle;

    public Vocabulary[] Vocabularies { get; } = [.. plan.Features.Select(_ => new Vocabulary(joinsSpaces: plan.IsForFitting))];

    /// <summary>Which features were declared categories, so that their numbers are stored as words.</summary>
    public bool[] IsCategory { get; } = new bool[plan.Features.Length];

    public Targets Targets { get; } = new();

    /// <summary>Null as long as every row has the weight 1.</summary>
    public List<double>? Weights { get; private set; }

    public List<double> Offsets { get; } = [];

    /// <summary>The unit of the offsets or exposures, if they are durations.</summary>
    public string? OffsetUnit { get; set; }

    public List<string> Groups { get; } = [];

    /// <summary>The texts of the plan's kept columns for every record, dropped or not; empty if it keeps none.</summary>
    public List<string[]> Kept { get; } = [];

    /// <summary>The places, among all the records, of those left out for a missing value.</summary>
    public List<int> Dropped { get; } = [];

    /// <summary>The reader of the first source that showed a decimal mark.</summary>
    public NumberReader? Numbers { get; set; }

    public int WithoutTarget { get; set; }

    public int Count => _store.Rows;

    /// <summary>The first problem of each kind, with how many more there are.</summary>
    public IEnumerable<string> Problems =>
        _problems.Values.Select(problem => problem.First + (problem.Count > 1 ? $" ({Words.Count(problem.Count - 1)} more like it.)" : ""));

    public void Declare(HashSet<int> categories)
    {
        for (int j = 0; j < IsCategory.Length; j++)
            IsCategory[j] |= categories.Contains(plan.Features[j]);
        Targets.AreClasses |= plan.Target is { } target && categories.Contains(target);
    }

    public bool HasProblem(string kind) => _problems.ContainsKey(kind);

    public void Report(string kind, Func<string> describe) =>
        _problems[kind] = _problems.TryGetValue(kind, out var known) ? (known.First, known.Count + 1) : (describe(), 1);

    /// <summary>Gives the weight of the row that is added next.</summary>
    public void Weigh(double weight)
    {
        if (weight != 1)
            Weights ??= [.. Enumerable.Repeat(1.0, Count)];
        Weights?.Add(weight);
    }

    public void Add(ReadOnlySpan<double> features, string[] kept)
    {
        _store.Add(features);
        if (kept.Length > 0)
            Kept.Add(kept);
    }

    /// <summary>Adds rows whose features are all to be loaded later.</summary>
    public void AddTargetsAlone(double[] numbers)
    {
        _store.AddEmpty(numbers.Length);
        Targets.AddAll(numbers);
    }

    public void Drop(string[] kept)
    {
        Dropped.Add(Count + Dropped.Count);
        if (kept.Length > 0)
            Kept.Add(kept);
    }

    public Checkpoint Mark() => new(Count, Dropped.Count, Kept.Count, WithoutTarget, Targets.FirstWord);

    public void RollBack(Checkpoint before)
    {
        while (Count > before.Rows)
            RemoveLast();
        Dropped.RemoveRange(before.Dropped, Dropped.Count - before.Dropped);
        Kept.RemoveRange(before.Kept, Kept.Count - before.Kept);
        WithoutTarget = before.WithoutTarget;
        Targets.FirstWord = before.FirstWordOfTarget;
    }

    public void RemoveLast()
    {
        _store.RemoveLast();
        Targets.RemoveLast();
        foreach (var list in new System.Collections.IList?[] { Weights, Offsets, Groups })
        {
            if (list?.Count > Count)
                list.RemoveAt(Count);
        }
    }

    /// <summary>A process with no rows needs one of weight 0.</summary>
    public void AddRowOfWeightZero()
    {
        Weigh(0);
        _store.Add(new double[byRow.Length]);
        Targets.AddNone();
        Offsets.Add(0);
        Groups.Add("");
        _cells = isSingle ? new float[plan.Features.Length] : new double[plan.Features.Length];
    }

    public void LoadColumns(ColumnLoader loader)
    {
        if (isSingle)
            loader.Load(Cells<float>());
        else
            loader.Load(Cells<double>());
    }

    /// <summary>The features' cells, column after column, as <see cref="Vocabulary"/> stores them. No row can be added after this.</summary>
    public T[] Cells<T>()
        where T : unmanaged => (T[])(_cells ??= _store.ToColumns<T>(byRow, plan.Features.Length));

    public void Dispose() => _store.Dispose();

    public readonly record struct Checkpoint(int Rows, int Dropped, int Kept, int WithoutTarget, string? FirstWordOfTarget);
}
