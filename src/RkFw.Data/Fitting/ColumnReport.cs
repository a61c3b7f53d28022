namespace RkFw.Data;

/// <summary>The part that a column plays in a fit.</summary>
public enum ColumnRole
{
    /// <summary>A feature that is a number.</summary>
    Number,

    /// <summary>A category, with one feature for each level.</summary>
    Category,

    /// <summary>What is predicted.</summary>
    Target,

    /// <summary>The rows' weights.</summary>
    Weights,

    /// <summary>What is added to each score.</summary>
    Offset,

    /// <summary>The rows' groups or folds.</summary>
    Group,

    /// <summary>None: it was ignored, or cannot be used.</summary>
    LeftOut,
}

/// <summary>How one column of a table was read and coded.</summary>
public sealed class ColumnReport
{
    private ColumnReport(string name, ColumnRole role) => (Name, Role) = (name, role);

    /// <summary>Its header, or a name made from its place.</summary>
    public string Name { get; }

    /// <summary>Its part in the fit.</summary>
    public ColumnRole Role { get; }

    /// <summary>A category's levels. That of its missing values is the empty string.</summary>
    public IReadOnlyList<string> Levels { get; private init; } = [];

    /// <summary>The unit that its numbers carried, if they did.</summary>
    public string? Unit { get; private init; }

    /// <summary>How many of a feature's values were missing.</summary>
    public long Missing { get; private init; }

    /// <summary>Why it was left out, if it was.</summary>
    public string? Reason { get; private init; }

    internal static IEnumerable<ColumnReport> Of(Dataset data)
    {
        if (data.Origin is not TableOrigin table)
        {
            return data
                .Features.Select(feature => new ColumnReport(feature.Name, ColumnRole.Number))
                .Prepend(new("label", ColumnRole.Target));
        }

        var codings = table.AllCodings.ToDictionary(coding => coding.Column.Index);
        return table.Names.Select((name, j) => codings.TryGetValue(j, out var coding) ? Of(coding) : Of(name, j, table.Plan));
    }

    private static ColumnReport Of(Coding coding)
    {
        if (coding.LeftOut is not null)
            return new(coding.Column.Name, ColumnRole.LeftOut) { Reason = coding.LeftOut };

        var role = coding.Levels is null ? ColumnRole.Number : ColumnRole.Category;
        return new(coding.Column.Name, role)
        {
            Levels = coding.Levels ?? [],
            Unit = coding.Unit,
            Missing = coding.Missing,
        };
    }

    private static ColumnReport Of(string name, int column, ColumnPlan plan)
    {
        if (column == plan.Target)
            return new(name, ColumnRole.Target);
        if (column == plan.Weights)
            return new(name, ColumnRole.Weights);
        if (column == plan.Offset)
            return new(name, ColumnRole.Offset);
        return column == plan.Group ? new(name, ColumnRole.Group) : new(name, ColumnRole.LeftOut) { Reason = "ignored" };
    }
}
