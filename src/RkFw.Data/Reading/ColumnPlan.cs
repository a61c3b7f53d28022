namespace RkFw.Data;

/// <summary>Which of a table's columns are features, in which order, and which have another part to play.</summary>
internal sealed record ColumnPlan(int[] Features, int? Target)
{
    public int? Weights { get; private init; }

    public int? Offset { get; private init; }

    /// <summary>Whether the offset is the logarithm of its column.</summary>
    public bool IsExposure { get; private init; }

    public bool IsForFitting { get; private init; }

    public int? Group { get; private init; }

    /// <summary>When predicting, the columns whose text goes with each prediction. The row names are −1.</summary>
    public int[] Kept { get; private init; } = [];

    /// <summary>The features and the target. When predicting, also those features of the fit that are there but have no weight.</summary>
    public IEnumerable<int> Fitted => Features.Union(ModelFeatures).Union(Target is { } target ? [target] : []);

    private int[] ModelFeatures { get; init; } = [];

    /// <summary>For fitting: every column that has no other part, the last of them being the target unless one is named.</summary>
    public static ColumnPlan Of(TableColumns columns, string? targetName, FitOptions options)
    {
        var aside = columns.FindAll(options.Ignore, Setting.Ignore);
        int? SetAside(string? name, string option)
        {
            int? column = name is null ? null : columns.Find(name, option);
            if (column is { } found && (found < 0 || !aside.Add(found)))
                throw new TableException($"{option} {name} names a column that is ignored, labels the rows, or has another part.");
            return column;
        }

        var (weights, offset, group) = (
            SetAside(options.Weights, Setting.Weights),
            SetAside(options.Offset, Setting.Offset) ?? SetAside(options.Exposure, Setting.Exposure),
            SetAside(options.Group, Setting.Group) ?? SetAside(options.FoldColumn, Setting.FoldColumn)
        );
        int[] kept = [.. Enumerable.Range(0, columns.Names.Length).Where(j => !aside.Contains(j))];
        if (kept.Length < 2)
        {
            throw new TableException(
                $"a fit needs a target and at least one feature, but there is {(kept.Length == 0 ? "no" : "one")} "
                    + $"column{(aside.Count > 0 ? " left" : "")}. If the columns are split by something unusual, name it with {Setting.Delimiter}."
            );
        }

        int target = SetAside(targetName, Setting.Target) ?? kept[^1];
        return new([.. kept.Where(j => j != target)], target)
        {
            Weights = weights,
            Offset = offset,
            Group = group,
            IsExposure = options.Exposure is not null,
            IsForFitting = true,
        };
    }

    /// <summary>For predicting: the columns that the model uses, by name if both files have names, and else by place.</summary>
    public static ColumnPlan For(SavedModel model, TableColumns columns, PredictOptions options, List<Note> notes)
    {
        var origin = model.Document.Table!;
        var plan =
            origin.Header && columns.HasHeader
                ? ByName(model, origin, columns.Names, notes, columns.FindAll(options.Keep, Setting.Keep))
                : ByPlace(model, origin, columns.Names.Length);
        if (origin.Header != columns.HasHeader)
        {
            notes.Add(
                NoteKind.Layout,
                $"columns are matched by position, as {(columns.HasHeader ? "the model's data had" : "this file has")} no header."
            );
        }
        plan = plan with { Kept = [.. columns.FindAll(options.Keep, Setting.Keep)] };
        return options.Target is { } chosen && columns.Find(chosen, Setting.Target) is >= 0 and int target
            ? plan with
            {
                Target = target,
            }
            : plan;
    }

    private static ColumnPlan ByName(SavedModel model, StoredTable origin, string[] names, List<Note> notes, HashSet<int> kept)
    {
        // A column that is another of the model's by its exact name never stands in for one that differs in case.
        var known = model.Document.Features.Select(feature => feature.Name!).Append(origin.Target).ToHashSet();
        var alike = Cells.Finder(names);
        int Find(string name) => alike(name) is >= 0 and int place && (names[place] == name || !known.Contains(names[place])) ? place : -1;

        string[] missing = [.. model.Columns.Where(name => Find(name) < 0)];
        if (missing.Length > 0)
        {
            throw new TableException(
                $"the model needs the column{(missing.Length > 1 ? "s" : "")} {Mention.Columns(missing)}, but the file has only {Words.List(names)}."
            );
        }

        if (Enumerable.Range(0, names.Length).Except(known.Select(Find)).Except(kept).ToList() is [_, ..] unused)
            notes.Add(NoteKind.ColumnsLeftOut, $"the model does not use {Mention.Columns(unused.Select(place => names[place]))}.");
        return new([.. model.Columns.Select(Find)], Find(origin.Target) is >= 0 and int target ? target : null)
        {
            ModelFeatures = [.. model.Document.Features.Select(feature => Find(feature.Name!)).Where(place => place >= 0)],
        };
    }

    private static ColumnPlan ByPlace(SavedModel model, StoredTable origin, int columns)
    {
        var features = model.Document.Features;
        int[] used = [.. model.Terms.Select(term => term.Index)];
        ColumnPlan Placed(Func<int, int> place, int? target) =>
            new([.. used.Select(place)], target)
            {
                ModelFeatures = [.. features.Select(feature => feature.Index).Except([origin.TargetIndex]).Select(place)],
            };

        if (columns == origin.Columns)
            return Placed(index => index - 1, origin.TargetIndex - 1);
        if (columns == features.Length)
        {
            var placeOf = features.Index().ToDictionary(entry => entry.Item.Index, entry => entry.Index);
            return Placed(index => placeOf[index], null);
        }

        if (columns == origin.Columns - 1 && !used.Contains(origin.TargetIndex))
            return Placed(index => index - (index < origin.TargetIndex ? 1 : 2), null);
        throw new TableException(
            $"there are {Words.Count(columns, "column")}. With no names to match, "
                + $"the model needs all {origin.Columns} of its data, all but the target, or just its {Words.Count(features.Length, "feature")}."
        );
    }
}
