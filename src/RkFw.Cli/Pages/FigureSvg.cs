using System.Xml.Linq;
using OxyPlot;

namespace RkFw.Cli;

/// <summary>Lays a figure's plots out in one SVG, with one legend above them all, where it can cover no data.</summary>
internal static class FigureSvg
{
    private const int Width = 1200,
        LegendRow = 22;
    private const string Fonts = PlotModels.Font + ", Arial, sans-serif";
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static string Render(Figure figure)
    {
        List<XElement> parts = [];
        int x = 60,
            y = 8;
        foreach (var curve in figure.Plots.SelectMany(plot => plot.Curves).DistinctBy(curve => curve.Name))
        {
            string name = Words.Plain(string.Concat(curve.Name.EnumerateRunes().Take(60)));
            int width = 62 + 8 * name.Length;
            if (x + width > Width)
                (x, y) = (60, y + LegendRow);
            parts.Add(Place(PlotModels.Swatch(curve.Pen), x, y, 32, LegendRow, $"{figure.Name}-{parts.Count}"));
            parts.Add(new(Svg + "text", Attributes(("x", x + 38), ("y", y + 15), ("font-size", 13), ("font-family", Fonts)), name));
            x += width;
        }

        int top = y + LegendRow + 4,
            plotWidth = Width / figure.Columns;
        bool mapsThePlane = figure.Plots[0].X is { IsLog: false, Range: not null };
        int plotHeight = mapsThePlane ? plotWidth - 10 : Math.Clamp(plotWidth * 4 / 5, 260, 370);
        foreach (var (i, plot) in figure.Plots.Index())
        {
            parts.Add(
                Place(
                    PlotModels.Of(plot),
                    i % figure.Columns * plotWidth,
                    top + i / figure.Columns * plotHeight,
                    plotWidth,
                    plotHeight,
                    $"{figure.Name}-{parts.Count}"
                )
            );
        }

        int height = top + (figure.Plots.Count + figure.Columns - 1) / figure.Columns * plotHeight;
        return new XElement(
                Svg + "svg",
                Attributes(("viewBox", $"0 0 {Width} {height}"), ("width", Width), ("height", height), ("role", "img")),
                new XElement(Svg + "title", figure.Title),
                new XElement(Svg + "rect", Attributes(("width", Width), ("height", height), ("fill", "white"))),
                parts
            ).ToString(SaveOptions.DisableFormatting) + "\n";
    }

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] pairs) =>
        pairs.Select(pair => new XAttribute(pair.Name, pair.Value));

    /// <summary>OxyPlot numbers the clip paths of every export from 1, so each gets a prefix that is unique on the page.</summary>
    private static XElement Place(PlotModel model, int x, int y, int width, int height, string prefix)
    {
        var exported = XElement.Parse(SvgExporter.ExportToString(model, width, height, isDocument: false));
        foreach (var attribute in exported.Descendants().Attributes())
        {
            if (attribute.Name == "id" || attribute.Name == "clip-path")
            {
                attribute.Value = attribute.Value.Replace("clipPath", prefix + "-", StringComparison.Ordinal);
            }
            else if (attribute.Name == "font-family")
            {
                attribute.Value = Fonts;
            }
            else if (attribute.Name == "points")
            {
                attribute.Value = string.Join(
                    ' ',
                    attribute.Value.Split(' ').Select(point => string.Join(',', point.Split(',').Select(Tenths)))
                );
            }
        }

        return new(Svg + "g", Attributes(("transform", $"translate({x},{y})")), exported.Elements());

        static string Tenths(string number) =>
            number.IndexOf('.', StringComparison.Ordinal) is >= 0 and int point ? number[..(point + 2)] : number;
    }
}
