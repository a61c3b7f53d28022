using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace RkFw.Cli;

/// <summary>Translates plots into OxyPlot's terms.</summary>
internal static class PlotModels
{
    /// <summary>One of the few fonts that OxyPlot can measure.</summary>
    public const string Font = "Helvetica";

    private const int MarkersOnACurve = 5;

    public static PlotModel Of(Plot plot)
    {
        var model = new PlotModel
        {
            Title = plot.Title,
            DefaultFont = Font,
            DefaultFontSize = 13,
            TitleFontSize = 13,
            PlotMargins = new(62, 2, 16, 42),
            PlotAreaBorderColor = OxyColors.Gray,
        };
        List<DataPoint>[] lines = [.. plot.Curves.Select(curve => Drawable(curve, plot))];
        model.Axes.Add(Axis(plot.X, AxisPosition.Bottom, [.. lines.SelectMany(line => line).Select(point => point.X)]));
        model.Axes.Add(Axis(plot.Y, AxisPosition.Left, [.. lines.SelectMany(line => line).Select(point => point.Y)]));
        foreach (var (rank, (curve, line)) in plot.Curves.Zip(lines).Index())
        {
            model.Series.Add(Line(curve.Pen, line));
            model.Series.Add(Markers(curve.Pen, line.Count <= MarkersOnACurve ? line : Spread(line, plot, (rank + 0.5) / lines.Length)));
        }

        return model;
    }

    /// <summary>A short line with one marker, for a legend.</summary>
    public static PlotModel Swatch(Pen pen) =>
        new()
        {
            Padding = new(0),
            PlotMargins = new(0),
            PlotAreaBorderThickness = new(0),
            Axes =
            {
                new LinearAxis
                {
                    Position = AxisPosition.Bottom,
                    IsAxisVisible = false,
                    Minimum = 0,
                    Maximum = 2,
                },
                new LinearAxis
                {
                    IsAxisVisible = false,
                    Minimum = -1,
                    Maximum = 1,
                },
            },
            Series = { Line(pen, [new(0, 0), new(2, 0)]), Markers(pen, [new(1, 0)]) },
        };

    /// <summary>On a log axis a value of 0 is drawn as a plunge to the floor, where the curve ends.</summary>
    private static List<DataPoint> Drawable(Curve curve, Plot plot)
    {
        var points = curve.Points.Where(point => !plot.X.IsLog || point.X > 0).Select(point => new DataPoint(point.X, point.Y)).ToList();
        if (!plot.Y.IsLog)
            return points;
        if (plot.Y.Floor == 0)
            return [.. points.Where(point => point.Y > 0)];

        int last = points.FindLastIndex(point => point.Y > plot.Y.Floor);
        return [.. points.Take(last + 2).Select(point => new DataPoint(point.X, Math.Max(point.Y, plot.Y.Floor)))];
    }

    /// <summary>A few points at even distances, shifted by a phase so that curves which coincide still show their markers.</summary>
    private static List<DataPoint> Spread(List<DataPoint> line, Plot plot, double phase)
    {
        double Place(int i) => plot.X.IsLog ? Math.Log(line[i].X) : i;
        double first = Place(0),
            span = Place(line.Count - 1) - first;
        return
        [
            .. Enumerable
                .Range(0, MarkersOnACurve)
                .Select(m =>
                    line[Enumerable.Range(0, line.Count).MinBy(i => Math.Abs(Place(i) - first - span * (m + phase) / MarkersOnACurve))]
                ),
        ];
    }

    private static LineSeries Line(Pen pen, List<DataPoint> points) =>
        new()
        {
            ItemsSource = points,
            Color = OxyColor.Parse(pen.Colour),
            LineStyle = pen.Line,
            StrokeThickness = pen.Width,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };

    private static LineSeries Markers(Pen pen, List<DataPoint> points) =>
        new()
        {
            ItemsSource = points,
            LineStyle = LineStyle.None,
            MarkerType = pen.Marker,
            MarkerSize = pen.Line == LineStyle.None ? 6 : 3.5,
            MarkerFill = OxyColor.Parse(pen.Colour),
            MarkerStroke = OxyColor.Parse(pen.Colour),
            MarkerStrokeThickness = 1.5,
        };

    private static Axis Axis(Scale scale, AxisPosition position, double[] values)
    {
        Axis axis = scale.IsLog
            ? Decades(
                scale.Range is var (bottom, top) ? [bottom, top]
                : values.Length == 0 ? [1]
                : values
            )
            : new LinearAxis
            {
                MinimumPadding = 0.04,
                MaximumPadding = 0.04,
                IntervalLength = 45,
                LabelFormatter = value => Words.Number(Math.Round(value, 14), 4),
            };
        if (scale.Range is var (low, high))
            (axis.Minimum, axis.Maximum) = (low, high);
        (axis.Position, axis.Title, axis.MajorGridlineStyle, axis.MajorGridlineColor) = (
            position,
            scale.Title,
            LineStyle.Solid,
            OxyColor.Parse("#ECECEC")
        );
        (axis.TicklineColor, axis.MinorTickSize, axis.MajorTickSize, axis.AxisTitleDistance) = (
            OxyColors.Gray,
            0,
            4,
            position != AxisPosition.Left ? 6
            : scale.IsLog ? 24
            : 12
        );
        return axis;
    }

    private static DecadeAxis Decades(double[] values)
    {
        double low = Math.Floor(Math.Log10(values.Min()) + 0.01),
            high = Math.Max(low + 1, Math.Ceiling(Math.Log10(values.Max()) - 0.01));
        return new((int)low, (int)high)
        {
            Minimum = Math.Pow(10, low),
            Maximum = Math.Pow(10, high),
            LabelFormatter = PowerOfTen,
        };
    }

    private static string PowerOfTen(double value) =>
        "10" + string.Concat($"{(int)Math.Round(Math.Log10(value))}".Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));

    /// <summary>A log axis with at most seven ticks, all at powers of ten.</summary>
    private sealed class DecadeAxis(int low, int high) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            int step = (high - low + 5) / 6;
            majorLabelValues = majorTickValues = [
                .. Enumerable.Range(low, high - low + 1).Where(power => power % step == 0).Select(power => Math.Pow(10, power)),
            ];
            minorTickValues = [];
        }
    }
}
