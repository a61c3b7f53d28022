namespace RkFw.Cli;

/// <summary>The rules by which every claim is judged. A measurement that is not a number fails each of them.</summary>
internal static class Standard
{
    /// <summary>A curve counts as under a bound up to this ratio.</summary>
    public const double BoundRatio = 1 + Noticeable;

    /// <summary>Slopes fitted over two decades move by about a tenth from seed to seed.</summary>
    private const double SlopeMargin = 0.15;

    private const double Noticeable = 0.1,
        Factor = 1.5,
        MostOf = 0.8;

    private const int Once = 3,
        Soon = 100;

    public static TextTable Rules { get; } =
        new(
            ["Rule", "A claim agrees if"],
            [
                ["slope about s", $"the fitted slope is within {SlopeMargin} of s"],
                ["slope s or steeper", $"it is at most s + {SlopeMargin}"],
                ["steeper than s, no steeper than s", $"it is below s − {SlopeMargin}, or it is not"],
                ["exact", "the gap reaches the precision of doubles within the run, which no power law would"],
                ["at once, early", $"it happens within {Once} steps, or within {Soon}"],
                ["smaller, larger", $"the smaller figure is at least {Noticeable * 100}% below the larger"],
                ["under the bound", $"the curve is never more than {BoundRatio} times the bound"],
                ["ratio as printed", $"the ratio's distance from 1 has the printed sign, and the printed size within a factor of {Factor}"],
                ["to four places", "every figure rounds to the printed one"],
                ["always falling", "each figure is below the one before"],
                ["almost all", $"it is true of at least {MostOf * 100}%"],
            ]
        );

    public static Verdict SlopeAbout(double slope, double claimed) =>
        new($"slope about {Signed(claimed)}", Math.Abs(slope - claimed) <= SlopeMargin);

    public static Verdict SlopeOrSteeper(double slope, double bound) =>
        new($"slope {Signed(bound)} or steeper", slope <= bound + SlopeMargin);

    public static Verdict Steeper(double slope, double than) => new($"steeper than {Signed(than)}", slope < than - SlopeMargin);

    public static Verdict NoSteeper(double slope, double than) => new($"no steeper than {Signed(than)}", slope >= than - SlopeMargin);

    public static Verdict Exact(double slope) => new("exact", double.IsNegativeInfinity(slope));

    public static Verdict AtOnce(int step) => new("at once", step <= Once);

    public static Verdict Early(int step) => new("early", step <= Soon);

    public static Verdict Smaller(double figure, double than) => new("smaller", figure < (1 - Noticeable) * than);

    public static Verdict Larger(double figure, double than) => Smaller(than, figure) with { Rule = "larger" };

    public static Verdict UnderBound(IEnumerable<(double X, double Y)> curve, Func<double, double> bound) =>
        new("under the bound", curve.Select(point => point.Y <= BoundRatio * bound(point.X)).DefaultIfEmpty(false).All(isUnder => isUnder));

    public static Verdict RatioAsPrinted(double ratio, double printed) =>
        new("ratio as printed", (ratio - 1) / (printed - 1) is >= 1 / Factor and <= Factor);

    public static Verdict FourPlaces(double largestDifference) => new("to four places", largestDifference <= 5e-5);

    public static Verdict AlwaysFalling(IReadOnlyList<double> figures) =>
        new("always falling", figures.Count > 1 && figures.Zip(figures.Skip(1)).All(pair => pair.Second < pair.First));

    public static Verdict AlmostAll(int count, int total) => new("almost all", count >= MostOf * total);

    private static string Signed(double slope) => $"{Math.Round(slope, 2)}".Replace('-', '−');
}
