using System.Text.Json;

namespace RkFw.Cli;

/// <summary>Tells of a fit, to a person or to a program.</summary>
internal sealed class FitReport(Problem problem, Fit fit, FittedModel model, string region, string method)
{
    private const int MostListed = 100;

    public string? Warning =>
        fit.Status switch
        {
            Status.Converged => null,
            Status.Stopped =>
                $"interrupted. This is the best point so far{(fit.Search is null ? "" : ", at the best radius so far")}; {Bound}",
            Status.OutsideRegion =>
                $"did not converge: {method} is not a feasible scheme, and ended outside the region. Choose another --method.",
            Status.Stalled => "did not converge: rounding allows no further progress; "
                + $"{Bound} Try --standardize, a smaller --radius or a larger --tolerance.",
            _ => $"did not converge in {Words.Count(fit.Iterations, "step")}; "
                + $"{Bound} Raise --iterations{(method == Choices.DefaultMethod ? "" : ", or leave out --method")}.",
        };

    public Provenance Provenance =>
        new(
            region,
            fit.Radius,
            problem.Options.Standardize,
            $"{fit.Status}",
            fit.Solution.Value,
            fit.Solution.Gap,
            problem.Delta,
            problem.Options.Ridge > 0 ? problem.Options.Ridge : null
        );

    private int Outputs => problem.Objective.Features.Outputs;

    private string Bound => $"its loss is within {Words.Number(fit.Solution.Gap)} of the least.";

    /// <summary>Streams the weights, of which a LIBSVM file can imply a hundred million.</summary>
    public void WriteJson(TextWriter output)
    {
        output.Write($"{{\"status\":\"{fit.Status}\",\"value\":{fit.Solution.Value},\"gap\":{fit.Solution.Gap},");
        output.Write($"\"iterations\":{fit.Iterations},\"gradientCalls\":{fit.GradientCalls},");
        output.Write($"\"loss\":\"{problem.Loss}\",\"radius\":{fit.Radius},");
        if (problem.Data.Origin is TableOrigin { IsRecoded: true })
            output.Write($"\"features\":{Texts(problem.Data.Features.Select(feature => feature.Title))},");
        if (Outputs > 1)
            output.Write($"\"classes\":{Texts(problem.Classes!.Select(label => label.Text))},");

        var (open, close) = Outputs > 1 ? ("[", "]") : ("", "");
        output.Write($"\"intercept\":{open}{string.Join(',', model.Intercepts)}{close},\"weights\":{open}");
        for (int k = 0; k < Outputs; k++)
        {
            output.Write(k == 0 ? "[" : ",[");
            foreach (var (index, weight) in model.AllWeights(k).Index())
            {
                output.Write(index == 0 ? "" : ",");
                output.Write(weight == 0 ? "0" : $"{weight}");
            }

            output.Write(']');
        }

        output.WriteLine($"{close}}}");
    }

    public void WriteSummary(Terminal terminal)
    {
        var output = terminal.Out;
        output.WriteLine(Words.Plain($"Data       {problem}"));
        output.WriteLine($"Region     {region}, radius {Words.Number(fit.Radius, 6)}{DescribeSearch()}");
        output.WriteLine(
            $"Status     {fit.Status} after {Words.Count(fit.Iterations, "step")} of {Words.Plain(method)} "
                + $"({Words.Count(fit.GradientCalls, "gradient")})"
        );
        output.WriteLine(
            $"Loss       {Words.Number(fit.Solution.Value, 10)} ({problem.Gathering}), at most {Words.Number(fit.Solution.Gap, 2)} above the least"
        );
        output.WriteLine($"Intercept  {string.Join(", ", model.Intercepts.Select(intercept => Words.Number(intercept, 6)))}");

        var selected = Selected();
        output.WriteLine($"Selected   {Words.Count(selected.Count, "feature")}{(selected.Count > 1 ? ", largest first" : "")}");
        if (selected.Count == 0)
            return;

        bool showsScaled = Outputs == 1 && problem.Options.Standardize;
        var titles = Outputs > 1 ? problem.Classes!.Select(label => label.Text) : ["weight"];
        string[] Row((int Column, double Scaled) entry) =>
            [
                problem.Data.Features[entry.Column].Title,
                .. model.WeightsOf(entry.Column).Select(weight => Words.Number(weight, 6)),
                .. showsScaled ? [double.IsFinite(entry.Scaled) ? Words.Number(entry.Scaled, 6) : "free"] : Array.Empty<string>(),
            ];
        output.WriteLine();
        terminal.Table(
            new(
                ["feature", .. titles, .. showsScaled ? ["standardised"] : Array.Empty<string>()],
                [.. selected.Take(MostListed).Select(Row)]
            )
        );
        if (selected.Count > MostListed)
            output.WriteLine($"… and {selected.Count - MostListed:N0} more, which --save and --json hold.");
    }

    private static string Texts(IEnumerable<string> texts) =>
        $"[{string.Join(',', texts.Select(text => $"\"{JsonEncodedText.Encode(text)}\""))}]";

    private string DescribeSearch()
    {
        if (fit is not { Search: { } search, Chosen: { } chosen })
            return "";
        return $", {(chosen == search.Best ? "the best" : "within one standard error of the best")} of {search.Fits.Count} by cross-validation "
            + $"(held-out loss {Words.Number(chosen.Loss, 4)} ± {Words.Number(chosen.StandardError, 2)}, the mean over the rows)";
    }

    /// <summary>The free columns, then the others by their largest entry of x. With --standardize that is their effect on the score.</summary>
    private List<(int Column, double Scaled)> Selected()
    {
        var features = problem.Objective.Features;
        double[] scaled = Vectors.Filled(problem.Data.Features.Count, double.PositiveInfinity);
        for (int j = 0; j < features.Count; j++)
            scaled[features.ColumnOf(j)] = Enumerable.Range(0, Outputs).Select(k => fit.Solution.X[k * features.Count + j]).MaxBy(Math.Abs);
        return
        [
            .. scaled
                .Index()
                .Where(entry => entry.Item != 0 && model.WeightsOf(entry.Index).Any(weight => weight != 0))
                .OrderByDescending(entry => Math.Abs(entry.Item)),
        ];
    }
}
