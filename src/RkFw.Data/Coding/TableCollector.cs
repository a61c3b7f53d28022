using System.Numerics;

namespace RkFw.Data;

/// <summary>Gathers the rows of tables for a fit, and codes their columns.</summary>
internal sealed class TableCollector : IRowCollector
{
    private readonly TableColumns _columns;
    private readonly ReadOptions _reading;
    private readonly FitOptions _options;
    private readonly ColumnPlan _plan;
    private readonly StoredRows _rows;
    private readonly HashSet<int> _free,
        _categories;

    /// <param name="columns">The columns of the first table of all.</param>
    /// <param name="request">What the user asked for.</param>
    /// <param name="only">The one table that this process will read, if there is just one.</param>
    public TableCollector(TableColumns columns, FitRequest request, Source? only)
    {
        _columns = columns;
        (_reading, _options) = (request.Reading, request.Options);
        _plan = ColumnPlan.Of(columns, request.Target, _options);
        _free = columns.FindAll(_options.Free, Setting.Free);

        // A column can be loaded whole if no cell of it decides whether a row is kept, or needs a second look.
        _categories = columns.FindAll(_options.Categorical, Setting.Categorical);
        var whole = _reading is { DropMissing: false, Missing: [] } ? only?.Records as IColumnSource : null;
        int[] places = whole is null ? [] : only!.Guard(() => columns.PlacesIn(only.Layout!));
        bool IsLoadedWhole(int column) => whole?.HoldsNumbers(places[column]) == true && !_categories.Contains(column);
        _rows = new(
            _plan,
            [.. Enumerable.Range(0, _plan.Features.Length).Where(j => !IsLoadedWhole(_plan.Features[j]))],
            _options.SinglePrecision
        );
        _rows.Declare(_categories);
    }

    private RowSums Processes => field ??= _options.Processes;

    public int Add(Source source)
    {
        int[] places = _columns.PlacesIn(source.Layout!);
        _rows.Declare([.. source.Categories.Select(cell => Array.IndexOf(places, cell))]);
        _rows.Targets.PlaceOf = line => source.Records!.Place(line) + (source.Name == _columns.File ? "" : $" of {source.Name}");
        new TableReader(source, places, _rows, model: null).Read();
        return _rows.Count;
    }

    public Dataset Finish(string name, List<Note> notes)
    {
        double[] counts = [_rows.Count, _rows.Dropped.Count, _rows.WithoutTarget];
        Processes.Sum(counts);
        _rows.Targets.Agree(Processes);
        if (counts[1] > 0)
            notes.Add(NoteKind.RowsLeftOut, $"left out {Words.Count((long)counts[1], "row")} with a missing value.");
        if (counts[2] > 0)
            notes.Add(NoteKind.RowsLeftOut, $"left out {Words.Count((long)counts[2], "row")} with no target.");
        if (counts[0] == 0)
        {
            Refuse([]);
            throw counts[2] > 0
                ? new TableException($"no row has a target. Choose its column with {Setting.Target}.")
                : DataFile.NoRows((long)counts[1]);
        }

        var data = _options.SinglePrecision ? Code<float>(name, (long)counts[0], notes) : Code<double>(name, (long)counts[0], notes);
        return data with { Offsets = _plan.Offset is null ? null : [.. _rows.Offsets], Groups = _plan.Group is null ? null : Groups() };
    }

    public void Dispose() => _rows.Dispose();

    private Dataset Code<T>(string name, long allRows, List<Note> notes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int own = _rows.Count;
        if (own == 0)
            _rows.AddRowOfWeightZero();
        double[]? weights = _rows.Weights?.ToArray();
        T[] cells = _rows.Cells<T>();
        var codings = Decide(cells, own);
        Refuse(codings.Select(coding => coding.Problem).OfType<string>());
        Measure(cells, codings, weights);
        CodingNotes.Summarise(codings, notes);
        for (int j = 0; j < codings.Length; j++)
        {
            if (codings[j] is { Levels: null, LeftOut: null, Unit: null })
                CodingNotes.WarnOfIdentifier(codings[j].Column.Name, new(cells, j * _rows.Count), own, notes);
        }

        List<(int Stored, string? Level)> columns = [];
        foreach (var (j, coding) in codings.Index().Where(entry => entry.Item.LeftOut is null))
        {
            // All the indicators of a free category would add up to the intercept.
            var levels = coding.Levels?.Skip(_free.Contains(coding.Column.Index) ? 1 : 0);
            columns.AddRange(levels?.Select(level => (j, (string?)level)) ?? [(j, null)]);
        }

        if (columns.Count == 0)
        {
            throw new TableException(
                $"no column is left to learn from: {notes.LastOrDefault()?.Marked} Take a column as it is with {Setting.Categorical}."
            );
        }

        Feature[] features = [.. columns.Select(column => codings[column.Stored].Column with { Level = column.Level })];
        var origin = new TableOrigin(_columns.Names.Length, _columns.HasHeader, FeatureAt(_plan.Target!.Value))
        {
            FirstNumber = _columns.Start + 1,
            Names = _columns.Names,
            Plan = _plan,
            AllCodings = codings,
            Reading = StoredReading.Of(_rows.Numbers?.Mark, _rows.Numbers?.GroupsThousands ?? false, _reading.Missing),
            Offset = _plan.Offset is { } offset ? FeatureAt(offset) : null,
            OffsetUnit = _rows.OffsetUnit,
        };
        return new(name, DesignMatrix.Build(cells, _rows.Count, columns, _rows.Vocabularies), features, _rows.Targets, origin, allRows)
        {
            Weights = weights,
            Free = _free.Count == 0 ? null : [.. Enumerable.Range(0, features.Length).Where(j => _free.Contains(features[j].Index))],
        };
    }

    private Coding[] Decide(Array cells, int rows)
    {
        double[] irregular =
            [.. _rows.Vocabularies.Select(words => (words.FirstWord ?? words.FirstMissing ?? words.Unit) is null ? 0.0 : 1)],
            declared = [.. _rows.IsCategory.Select(isCategory => isCategory ? 1.0 : 0)];
        Processes.Max(irregular);
        Processes.Max(declared);
        Coding Of(int column, int j) =>
            irregular[j] == 0
                ? new(FeatureAt(column))
                : Coding.Of(
                    FeatureAt(column),
                    new(cells, j * _rows.Count),
                    rows,
                    _rows.Vocabularies[j],
                    declared[j] > 0,
                    _categories.Contains(column),
                    Processes
                );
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

        var moments = new Moments(DesignMatrix.Dense(cells, rows, codings.Length), all);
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
            throw TableException.Listing(problems);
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
