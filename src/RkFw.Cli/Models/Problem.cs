namespace RkFw.Cli;

/// <summary>A dataset with a loss on it.</summary>
internal sealed class Problem
{
    /// <summary>Past this ratio of deviations, a radius that suits the largest column all but shuts the smallest out.</summary>
    private const double UnequalScales = 300;

    public Problem(Dataset data, string? loss, double? delta, ModelOptions options, Action<string> note)
    {
        Data = data;
        Options = options with { RowWeights = data.Weights, Offsets = data.Offsets, FreeColumns = data.Free };
        var target = new TargetChoice(data, loss, options.Intercept, note);
        (Loss, Classes, TargetName) = (target.Loss, target.Classes, target.Name);
        double[] y = target.Values();
        Delta = Loss == "huber" ? delta ?? RobustScale(data, options.Sums) : null;
        try
        {
            Objective = Loss switch
            {
                "logistic" => new Logistic(data.Matrix, y, Options),
                "multinomial" => new Multinomial(data.Matrix, y, Options),
                "poisson" => new Poisson(data.Matrix, y, Options),
                "huber" => new Huber(data.Matrix, y, Delta!.Value, Options),
                _ => new LeastSquares(data.Matrix, y, Options),
            };
        }
        catch (ArgumentException fault) when (fault.Data[nameof(ModelOptions.FreeColumns)] is int column)
        {
            throw new InputException(
                $"{data.Name}: {Words.Quote(data.Features[column].Title)} is collinear with the intercept and the other free columns, "
                    + "so its weight is not determined. Take it out of --free."
            );
        }

        if (Objective.UnresolvedColumns is [_, ..] unresolved)
        {
            note(
                $"{Words.List(unresolved.Select(j => data.Features[j].Title))}: the values differ only in their last digit, and were taken for constant."
            );
        }
    }

    public Dataset Data { get; }

    public ModelOptions Options { get; }

    public string Loss { get; }

    public double? Delta { get; }

    public Label[]? Classes { get; }

    public LinearModel Objective { get; }

    /// <summary>How the fit's value gathers the rows' losses.</summary>
    public string Gathering =>
        $"the {(Objective.Loss.IsMean ? "mean" : "sum")} over the rows{(Options.Ridge > 0 ? ", plus the ridge" : "")}";

    /// <summary>A warning, if the radius bounds columns of very different scales alike.</summary>
    public string? ScaleWarning
    {
        get
        {
            // An indicator counts as the 0 and 1 that it holds, however rare its level.
            var scales = ((Data.Origin as TableOrigin)?.Codings ?? [])
                .Select(coding => (coding.Column, Scale: coding.Levels is null ? coding.Deviation : 0.5))
                .Where(entry => entry.Scale > 0 && !(Data.Free ?? []).Any(j => Data.Features[j].Index == entry.Column.Index))
                .OrderBy(entry => entry.Scale)
                .ToList();
            return Options.Standardize || scales is not [var least, .., var most] || most.Scale < UnequalScales * least.Scale
                ? null
                : $"{Words.Quote(most.Column.Name)} varies {Words.Number(most.Scale / least.Scale, 2)} times as much as {Words.Quote(least.Column.Name)}, "
                    + "so the radius favours it. Add --standardize to treat all columns alike.";
        }
    }

    private string TargetName { get; }

    /// <summary>What an entry of x stands for: a feature, and with several outputs a class.</summary>
    public string NameOf(int coordinate)
    {
        var (output, feature) = Math.DivRem(coordinate, Objective.Features.Count);
        string title = Data.Features[Objective.Features.ColumnOf(feature)].Title;
        return Objective.Features.Outputs > 1 ? $"{title}, for {Classes![output].Text}" : title;
    }

    /// <summary>
    /// Beside an intercept, the indicators of a two-level column are each other's negatives, so every split of their weight ties in
    /// the 1-norm. This gives it all to the second.
    /// </summary>
    public void MergeOpposites(double[] x)
    {
        if (!Options.Intercept || Options.Ridge > 0)
            return;
        var features = Objective.Features;
        var columns = Enumerable.Range(0, features.Count).GroupBy(j => Data.Features[features.ColumnOf(j)].Index);
        foreach (var pair in columns.Where(levels => levels.Count() == 2))
        {
            for (int start = 0; start < x.Length; start += features.Count)
            {
                x[start + pair.Last()] -= x[start + pair.First()];
                x[start + pair.First()] = 0;
            }
        }
    }

    public override string ToString() =>
        $"{Words.Count(Data.Rows, "row")}, "
        + $"{Words.Count((Data.Origin as LibSvmOrigin)?.Features ?? Data.Features.Count, "feature")}{(Options.Standardize ? " standardised" : "")}; "
        + $"{Loss} loss on {TargetName}"
        + Loss switch
        {
            "huber" => $" with δ = {Words.Number(Delta!.Value)}",
            "logistic" => $", {Words.Quote(Classes![1].Text)} against {Words.Quote(Classes[0].Text)}",
            "multinomial" => $", {Classes!.Length} classes",
            _ => "",
        };

    /// <summary>1.345 robust standard deviations of the target, the usual threshold for 95% efficiency on Gaussian noise.</summary>
    private static double RobustScale(Dataset data, RowSums processes)
    {
        double[] y = [.. data.Targets.Numbers.Where(double.IsFinite)];
        double median = Median(y, data.Rows, processes);
        double[] deviations = [.. y.Select(value => Math.Abs(value - median))];
        double typical = Median(deviations, data.Rows, processes),
            mean = processes.Sum(deviations.Sum()) / data.Rows;
        if (typical > 0)
            return 1.345 * 1.4826 * typical;
        return mean > 0 ? mean : 1;
    }

    /// <summary>The upper median over all processes, found bit by bit, so that only counts pass between them.</summary>
    private static double Median(double[] values, long count, RowSums processes)
    {
        static long Ordered(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;
        long[] keys = Array.ConvertAll(values, value => Ordered(BitConverter.DoubleToInt64Bits(value)));
        long median = long.MinValue;
        for (int bit = 63; bit >= 0; bit--)
        {
            long higher = unchecked(median + (1L << bit));
            if (processes.Sum(keys.Count(key => key < higher)) <= count / 2)
                median = higher;
        }

        return BitConverter.Int64BitsToDouble(Ordered(median));
    }
}
