using OxyPlot;
using RkFw.Schemes;

namespace RkFw.Cli;

/// <summary>
/// How a curve is drawn. Colours are from the colour-blind-safe sets of Okabe and Ito and of Tol, and markers tell curves apart
/// without them.
/// </summary>
internal sealed record Pen(string Colour, MarkerType Marker = MarkerType.None, LineStyle Line = LineStyle.Solid, double Width = 1.6)
{
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Cross,
        MarkerType.Plus,
        MarkerType.Star,
    ];
    private static readonly string[] Bright = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000"];
    private static readonly string[] Muted =
    [
        "#332288",
        "#882255",
        "#999933",
        "#44AA99",
        "#AA4499",
        "#117733",
        "#CC6677",
        "#6699CC",
        "#997700",
        "#663333",
        "#225555",
        "#EE8866",
        "#777777",
    ];
    private static readonly string[] Headliners = ["vanilla", "rk4", "averaged", "averaged-gradient", "away", "momentum", "nesterov"];
    private static readonly string[] Others =
    [
        .. new[] { "lookahead", "pairwise", "corrective", "blended" }
            .Concat(Catalogue.All.Select(scheme => scheme.Certificate.Name))
            .Except(Headliners),
    ];

    /// <summary>For what is not a result: a bound, a flow, the edge of a region.</summary>
    public static Pen Guide { get; } = new("#000000", Line: LineStyle.Dash, Width: 1.2);

    public static Pen Faint { get; } = new("#AAAAAA", Width: 1);

    public static int Distinct => Bright.Length;

    /// <summary>A method's pen, the same in every figure.</summary>
    public static Pen Of(string method) =>
        Array.IndexOf(Headliners, method) is >= 0 and int rank ? Numbered(rank) : Secondary(Array.IndexOf(Others, method));

    /// <summary>A pen for each method. Those from files take the ones after all that are built in.</summary>
    public static Dictionary<string, Pen> For(IEnumerable<string> methods)
    {
        int next = Others.Length;
        return methods.ToDictionary(
            method => method,
            method => Headliners.Contains(method) || Others.Contains(method) ? Of(method) : Secondary(next++)
        );
    }

    public static Pen Numbered(int rank) => new(Bright[rank], Markers[rank]);

    private static Pen Secondary(int rank) =>
        new(Muted[rank % Muted.Length], Markers[(rank + 3) % Markers.Length], rank < Muted.Length ? LineStyle.Solid : LineStyle.Dash);
}
