namespace RkFw.Cli;

/// <summary>An axis. With a range it is fixed; a floor cuts a log axis off where rounding takes over.</summary>
internal sealed record Scale(string Title, bool IsLog = false, (double Low, double High)? Range = null, double Floor = 0)
{
    public static Scale Calls { get; } = new("gradient calls", IsLog: true);

    public static Scale Steps { get; } = new("step k", IsLog: true);

    public static Scale Gap { get; } = new("gap", IsLog: true);
}

/// <summary>One pair of axes with its curves.</summary>
internal sealed record Plot(string Title, Scale X, Scale Y, IReadOnlyList<Curve> Curves);

/// <summary>A grid of plots under one legend, with its tables and claims.</summary>
internal sealed record Figure(string Name, string Title, string Caption, int Columns, IReadOnlyList<Plot> Plots)
{
    public IReadOnlyList<TextTable> Tables { get; init; } = [];

    public IReadOnlyList<Claim> Claims { get; init; } = [];

    /// <summary>The picture, the points drawn, and each table.</summary>
    public IEnumerable<(string Name, string Content)> Files()
    {
        var points =
            from plot in Plots
            from curve in plot.Curves
            from point in curve.Points
            select new[] { plot.Title, curve.Name, plot.X.Title, $"{point.X}", plot.Y.Title, $"{point.Y}" };
        return
        [
            ($"{Name}.svg", FigureSvg.Render(this)),
            ($"{Name}.csv", new TextTable(["plot", "curve", "x axis", "x", "y axis", "y"], [.. points]).ToCsv()),
            .. Tables.Select((table, i) => ($"{Name}-table-{i + 1}.csv", table.ToCsv())),
        ];
    }
}
