using System.Globalization;

namespace RkFw.Cli;

/// <summary>Which of a table's columns are features, in which order, and which is the target.</summary>
internal sealed record ColumnPlan(int[] Features, int? Target)
{
    /// <summary>For fitting: every column that is not ignored, the last of them being the target unless one is named.</summary>
    public static ColumnPlan Of(TableLayout layout, ReadOptions options)
    {
        var ignored = options
            .Ignore.SelectMany(name => layout.Names.Contains(name) ? [name] : name.Split(',', StringSplitOptions.TrimEntries))
            .Select(name => Find(layout, name, "--ignore"))
            .ToHashSet();
        int[] kept = [.. Enumerable.Range(0, layout.Names.Length).Where(j => !ignored.Contains(j))];
        if (kept.Length < 2)
        {
            throw new InputException(
                $"a fit needs a target and at least one feature, but there is {(kept.Length == 0 ? "no" : "one")} "
                    + $"column{(ignored.Count > 0 ? " left" : "")}. If the columns are split by something unusual, "
                    + "name it with --delimiter."
            );
        }

        int target = options.Target is { } chosen ? Find(layout, chosen, "--target") : kept[^1];
        return kept.Contains(target)
            ? new([.. kept.Where(j => j != target)], target)
            : throw new InputException($"--target {options.Target} names a column that is ignored or labels the rows.");
    }

    /// <summary>For predicting: the model's features, by name if both files have names, and else by place.</summary>
    public static ColumnPlan For(Model model, TableLayout layout, ReadOptions options, List<string> notes)
    {
        var origin = (TableOrigin)model.Origin;
        var plan =
            origin.HasHeader && layout.HasHeader ? ByName(model, origin, layout, notes) : ByPlace(model, origin, layout.Names.Length);
        if (origin.HasHeader != layout.HasHeader)
            notes.Add($"columns are matched by position, as {(layout.HasHeader ? "the model's data had" : "this file has")} no header.");
        return options.Target is { } chosen && Find(layout, chosen, "--target") is >= 0 and int target
            ? plan with
            {
                Target = target,
            }
            : plan;
    }

    private static ColumnPlan ByName(Model model, TableOrigin origin, TableLayout layout, List<string> notes)
    {
        var columns = layout.Names.Index().ToDictionary(column => column.Item.Normalize(), column => column.Index);
        string[] wanted = [.. model.Weights.Select(weight => weight.Feature.Name.Normalize())],
            missing = [.. wanted.Where(name => !columns.ContainsKey(name))];
        if (missing.Length > 0)
        {
            throw new InputException(
                $"the model needs the column{(missing.Length > 1 ? "s" : "")} {Words.List(missing)}, "
                    + $"but the file has only {Words.List(layout.Names)}."
            );
        }

        string target = origin.Target!.Value.Name.Normalize();
        if (columns.Keys.Except([.. wanted, target]).ToList() is [_, ..] unused)
            notes.Add($"the model does not use {Words.List(unused)}.");
        return new([.. wanted.Select(name => columns[name])], columns.TryGetValue(target, out int found) ? found : null);
    }

    private static ColumnPlan ByPlace(Model model, TableOrigin origin, int columns)
    {
        int target = origin.Target!.Value.Index;
        int[] places = [.. model.Weights.Select(weight => weight.Feature.Index)];
        return columns == origin.Columns ? new(places, target)
            : columns == places.Length ? new([.. Enumerable.Range(0, columns)], null)
            : throw new InputException(
                $"there are {Words.Count(columns, "column")}. With no names to match, "
                    + $"the model needs all {origin.Columns} of its data, or just its {Words.Count(places.Length, "feature")}."
            );
    }

    /// <summary>A column by its name, or by its number in the file from 1. Negative for the row names.</summary>
    private static int Find(TableLayout layout, string name, string option)
    {
        if (Array.IndexOf(layout.Names, name) is >= 0 and int exact)
            return exact;
        if (int.TryParse(name, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number))
        {
            return number >= 1 && number <= layout.End
                ? number - 1 - layout.Start
                : throw new InputException($"{option} {name}: the columns are numbered from 1 to {layout.End}.");
        }

        return layout.Names.Index().Where(column => column.Item.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is [var only]
            ? only.Index
            : throw new InputException(
                $"{option}: no column is named {Words.Quote(name)}. "
                    + (layout.HasHeader ? $"The names are {Words.List(layout.Names)}." : "The file has no header, so give a number from 1.")
            );
    }
}
