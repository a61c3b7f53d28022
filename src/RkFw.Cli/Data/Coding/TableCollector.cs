using System.Numerics;

namespace RkFw.Cli;

/// <summary>Gathers the rows of tables for a fit, and codes their columns.</summary>
internal sealed class TableCollector : IRowCollector
{
    private readonly TableColumns _columns;
    private readonly ReadOptions _options;
    private readonly ColumnPlan _plan;
    private readonly StoredRows _rows;
    private readonly HashSet<int> _free;

    public TableCollector(TableColumns columns, ReadOptions options)
    {
        _columns = columns;
        _options = options;
        _plan = ColumnPlan.Of(columns, options);
        _free = columns.FindAll(options.Free, "--free");
        _rows = new(_plan, options.IsSingle, options.HasSpareCore);
        _rows.Declare(columns.FindAll(options.Categorical, "--categorical"));
    }

    private RowSums Processes => _options.Processes;

    public int Add(Source source)
    {
        _rows.Declare(_columns.FindAll(source.Options.Declared, "@attribute"));
        _rows.Targets.Whence = source.Name == _columns.File ? "" : $" of {source.Name}";
        new TableReader(source, _columns.PlacesIn(source.Layout!), _rows, isFitting: true).Read();
        return _rows.Count;
    }

    public Dataset Finish(string name, List<string> notes)
    {
        double[] counts = [_rows.Count, _rows.Dropped.Count, _rows.WithoutTarget];
        Processes.Sum(counts);
        _rows.Targets.Agree(Processes);
        if (counts[1] > 0)
            notes.Add($"left out {Words.Count((long)counts[1], "row")} with a missing value.");
        if (counts[2] > 0)
            notes.Add($"left out {Words.Count((long)counts[2], "row")} with no target.");
        if (counts[0] == 0)
        {
            Refuse([]);
            throw counts[2] > 0
                ? new InputException("no row has a target. Choose its column with --target.")
                : DataFile.NoRows((long)counts[1]);
        }

        var data = _options.IsSingle ? Code<float>(name, (long)counts[0], notes) : Code<double>(name, (long)counts[0], notes);
        return data with { Offsets = _plan.Offset is null ? null : [.. _rows.Offsets], Groups = _plan.Group is null ? null : Groups() };
    }

    public void Dispose() => _rows.Dispose();

    private static void Summarise(Coding[] codings, List<string> notes)
    {
        string Listed(IEnumerable<Coding> some) => Words.List(some.Select(coding => coding.Column.Name));
        List<string> parts = [];
        if (Array.FindAll(codings, coding => coding.Levels is not null) is [_, ..] categories)
        {
            parts.Add(
                $"coded {Listed(categories)} as categories ({Words.Count(categories.Sum(coding => coding.Levels!.Length), "level")})"
            );
        }

        if (Array.FindAll(codings, coding => coding is { Levels: null, LeftOut: null, Missing: > 0 }) is [_, ..] filled)
            parts.Add($"filled {Words.Count(filled.Sum(coding => coding.Missing), "missing number")} in {Listed(filled)} with the mean");
        foreach (var alike in codings.Where(coding => coding.LeftOut is not null).GroupBy(coding => coding.LeftOut))
            parts.Add($"left out {Listed(alike)} ({alike.Key})");
        if (parts.Count > 0)
            notes.Add(string.Join("; ", parts) + ".");
    }

    /// <summary>Such levels may be one that was typed in two ways, or two, as mg and Mg are.</summary>
    private static void NoteNearLevels(Coding[] codings, List<string> notes)
    {
        var near = codings
            .Where(coding => coding is { Levels: not null, LeftOut: null })
            .SelectMany(coding => coding.Levels!.GroupBy(level => (coding.Column.Name, Spelling: level.TrimEnd('.').ToUpperInvariant())))
            .FirstOrDefault(alike => alike.Key.Spelling != Cells.MissingLevel && alike.Count() > 1);
        if (near is not null)
        {
            notes.Add(
                $"kept apart levels that differ only in letter case or a last full stop, such as {Words.List(near)} in "
                    + $"{Words.Quote(near.Key.Name)}. If they are one, spell them alike."
            );
        }
    }

    private Dataset Code<T>(string name, long allRows, List<string> notes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int own = _rows.Count;
        if (own == 0)
            _rows.AddIdleRow();
        double[]? weights = _plan.Weights is null && own > 0 ? null : [.. _rows.Weights];
        T[] cells = _rows.Store.ToColumns<T>();
        var codings = Decide(cells, own);
        Refuse(codings.Select(coding => coding.Problem).OfType<string>());
        Measure(cells, codings, weights);
        Summarise(codings, notes);

        List<(int Stored, string? Level)> columns = [];
        foreach (var (j, coding) in codings.Index().Where(entry => entry.Item.LeftOut is null))
        {
            // All the indicators of a free category would add up to the intercept.
            var levels = coding.Levels?.Skip(_free.Contains(coding.Column.Index) ? 1 : 0);
            columns.AddRange(levels?.Select(level => (j, (string?)level)) ?? [(j, null)]);
        }

        if (columns.Count == 0)
        {
            throw new InputException(
                $"no column is left to learn from: {notes.LastOrDefault()} Take a column as it is with --categorical."
            );
        }

        NoteNearLevels(codings, notes);
        Feature[] features = [.. columns.Select(column => codings[column.Stored].Column with { Level = column.Level })];
        var origin = new TableOrigin(_columns.Names.Length, _columns.HasHeader, FeatureAt(_plan.Target!.Value))
        {
            Codings = Array.FindAll(codings, coding => coding.LeftOut is null),
            Offset = _plan.Offset is { } offset ? FeatureAt(offset) : null,
            IsRecoded = codings.Any(coding => coding is not { Levels: null, LeftOut: null, Missing: 0 }),
        };
        return new(name, Design.Build(cells, _rows.Count, columns, _rows.Vocabularies), features, _rows.Targets, origin, allRows)
        {
            Weights = weights,
            Free = _free.Count == 0 ? null : [.. Enumerable.Range(0, features.Length).Where(j => _free.Contains(features[j].Index))],
        };
    }

    private Coding[] Decide(Array cells, int rows)
    {
        double[] irregular = [.. _rows.Vocabularies.Select(words => words.FirstWord is null && words.FirstMissing is null ? 0.0 : 1)],
            declared = [.. _rows.IsCategory.Select(isCategory => isCategory ? 1.0 : 0)];
        Processes.Max(irregular);
        Processes.Max(declared);
        Coding Of(int column, int j) =>
            irregular[j] == 0
                ? new(FeatureAt(column))
                : Coding.Of(FeatureAt(column), new(cells, j * _rows.Count), rows, _rows.Vocabularies[j], declared[j] > 0, Processes);
        return [.. _plan.Features.Select(Of)];
    }

    /// <summary>Fills each column of numbers with its mean, and gives its coding that and its deviation.</summary>
    private void Measure<T>(T[] cells, Coding[] codings, double[]? weights)
        where T : IFloatingPointIeee754<T>
    {
        int rows = _rows.Count;
        var all = new RowSet(weights ?? Vectors.Filled(rows, 1), Processes);
        foreach (int j in Enumerable.Range(0, codings.Length).Where(j => codings[j] is { Levels: null, LeftOut: null, Missing: > 0 }))
        {
            var column = cells.AsSpan(j * rows, rows);
            double[] sums = [0, 0];
            for (int i = 0; i < rows; i++)
            {
                sums[0] += T.IsNaN(column[i]) ? 0 : all.Weights[i] * double.CreateTruncating(column[i]);
                sums[1] += T.IsNaN(column[i]) ? 0 : all.Weights[i];
            }

            Processes.Sum(sums);
            foreach (ref var cell in column)
                cell = T.IsNaN(cell) ? T.CreateTruncating(sums[0] / sums[1]) : cell;
        }

        var moments = new Moments(Design.Dense(cells, rows, codings.Length), all);
        for (int j = 0; j < codings.Length; j++)
            codings[j] = codings[j] with { Mean = moments.Means[j], Deviation = moments.Deviations[j] };
    }

    /// <summary>Lists the problems of all columns and all processes at once.</summary>
    private void Refuse(IEnumerable<string> ofColumns)
    {
        var ofRanks = Processes.GatherText([.. _rows.Problems]);
        List<string> problems =
        [
            .. ofRanks.SelectMany((all, rank) => all.Select(problem => ofRanks.Length > 1 ? $"rank {rank}, {problem}" : problem)),
            .. ofColumns,
        ];
        var targets = _rows.Targets;
        if (
            problems.Count > 0
            && targets.FirstWord is { } word
            && 2 * targets.Labels.Count(label => double.IsNaN(label.Number)) < targets.Labels.Count
        )
        {
            problems.Add($"the target holds numbers, but also {word}. Mend it.");
        }

        if (problems.Count > 0)
            throw InputException.Listing(problems);
    }

    /// <summary>Numbers the groups alike in all processes.</summary>
    private int[] Groups()
    {
        var numbers = Processes
            .GatherText([.. _rows.Groups.Distinct()])
            .SelectMany(rank => rank)
            .Distinct()
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        return [.. _rows.Groups.Select(group => numbers[group])];
    }

    private Feature FeatureAt(int column) => new(_columns.Names[column], column);
}
