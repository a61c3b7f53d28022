namespace RkFw.Cli;

/// <summary>Tells of a fit, to a person or to a program.</summary>
internal sealed class FitReport(Problem problem, Fit fit, Model model, string region, string method)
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

    private string Bound => $"its loss is within {Words.Number(fit.Solution.Gap)} of the least.";

    /// <summary>Streams the weights, of which a LIBSVM file can imply a hundred million.</summary>
    public void WriteJson(TextWriter output)
    {
        output.Write($"{{\"status\":\"{fit.Status}\",\"value\":{fit.Solution.Value},\"gap\":{fit.Solution.Gap},");
        output.Write($"\"iterations\":{fit.Iterations},\"gradientCalls\":{fit.GradientCalls},");
        output.Write($"\"loss\":\"{model.Loss}\",\"radius\":{fit.Radius},\"intercept\":{model.Intercept},\"weights\":[");
        foreach (var (index, weight) in model.AllWeights().Index())
        {
            output.Write(
                index == 0 ? $"{weight}"
                : weight == 0 ? ",0"
                : $",{weight}"
            );
        }

        output.WriteLine("]}");
    }

    public void WriteSummary(Terminal terminal)
    {
        var output = terminal.Out;
        output.WriteLine(Words.Plain($"Data       {problem}"));
        output.WriteLine(
            $"Region     {region}, radius {Words.Number(fit.Radius, 6)}"
                + (
                    fit.Search is { Best: var best } search
                        ? $", the best of {search.Fits.Count} by cross-validation (held-out loss {Words.Number(best.Loss, 4)} ± "
                            + $"{Words.Number(best.StandardError, 2)})"
                        : ""
                )
        );
        output.WriteLine(
            $"Status     {fit.Status} after {Words.Count(fit.Iterations, "step")} of {method} "
                + $"({Words.Count(fit.GradientCalls, "gradient")})"
        );
        output.WriteLine($"Loss       {Words.Number(fit.Solution.Value, 10)}, at most {Words.Number(fit.Solution.Gap, 2)} above the least");
        output.WriteLine($"Intercept  {Words.Number(model.Intercept, 6)}");

        // With --standardize, size means effect on the score, which the raw weight does not show.
        var weights = model.Weights.ToDictionary(entry => entry.Feature, entry => entry.Weight);
        var selected = problem
            .Data.Features.Zip(fit.Solution.X, (feature, x) => (feature.Name, Weight: weights.GetValueOrDefault(feature), Scaled: x))
            .Where(entry => entry.Weight != 0)
            .OrderByDescending(entry => Math.Abs(entry.Scaled))
            .ToList();
        output.WriteLine($"Selected   {Words.Count(selected.Count, "feature")}{(selected.Count > 1 ? ", largest first" : "")}");
        if (selected.Count == 0)
            return;

        string[] header = problem.Options.Standardize ? ["feature", "weight", "standardised"] : ["feature", "weight"];
        output.WriteLine();
        terminal.Table(
            new(
                header,
                [
                    .. selected
                        .Take(MostListed)
                        .Select(entry =>
                            new[] { entry.Name, Words.Number(entry.Weight, 6), Words.Number(entry.Scaled, 6) }[..header.Length]
                        ),
                ]
            )
        );
        if (selected.Count > MostListed)
            output.WriteLine($"… and {selected.Count - MostListed:N0} more, which --save and --json hold.");
    }
}
