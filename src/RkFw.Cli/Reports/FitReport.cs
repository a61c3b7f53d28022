using System.Text.Json;

namespace RkFw.Cli;

/// <summary>Tells of a fit, to a person or to a program.</summary>
internal static class FitReport
{
    private const int MostListed = 100;

    /// <summary>Streams the weights, of which a LIBSVM file can imply a hundred million.</summary>
    public static void WriteJson(TableFit fit, TextWriter output)
    {
        var problem = fit.Problem;
        output.Write($"{{\"status\":\"{fit.Status}\",\"value\":{fit.Solution.Value},\"gap\":{fit.Solution.Gap},");
        output.Write($"\"iterations\":{fit.Iterations},\"gradientCalls\":{fit.GradientCalls},");
        output.Write($"\"loss\":\"{Names.Of(problem.Loss)}\",\"radius\":{fit.Radius},");
        if (fit.Lambda is { } lambda)
            output.Write($"\"lambda\":{lambda},");
        if (double.IsFinite(fit.Solution.Reach))
            output.Write($"\"reach\":{fit.Solution.Reach},");
        if (fit.HeldOut.Count > 0)
        {
            var measures = fit.HeldOut.Select(measure =>
                $"\"{measure.Name.ToLowerInvariant()}\":{{\"value\":{measure.Value},\"baseline\":{measure.Baseline}}}"
            );
            output.Write($"\"heldOut\":{{{string.Join(',', measures)}}},");
        }

        if (fit.Validation is { } validation)
            output.Write($"\"curve\":[{string.Join(',', validation.Fits.Select(point => CurvePoint(problem, point)))}],");
        if (problem.Columns.Any(IsRecoded))
            output.Write($"\"features\":{Texts(problem.Features)},");
        bool hasSeveral = fit.Intercepts.Count > 1;
        if (hasSeveral)
            output.Write($"\"classes\":{Texts(problem.Classes)},");

        var (open, close) = hasSeveral ? ("[", "]") : ("", "");
        output.Write($"\"intercept\":{open}{string.Join(',', fit.Intercepts)}{close},\"weights\":{open}");
        for (int k = 0; k < fit.Intercepts.Count; k++)
        {
            output.Write(k == 0 ? "[" : ",[");
            foreach (var (index, weight) in fit.Weights(k).Index())
            {
                output.Write(index == 0 ? "" : ",");
                output.Write(weight == 0 ? "0" : $"{weight}");
            }

            output.Write(']');
        }

        output.WriteLine($"{close}}}");
    }

    public static void WriteSummary(TableFit fit, string method, Terminal terminal)
    {
        var (problem, output) = (fit.Problem, terminal.Out);
        string total =
                problem.Loss switch
                {
                    LossKind.Squared => "half the sum of squares over the rows",
                    LossKind.Huber => "the sum over the rows",
                    _ => "the mean over the rows",
                }
                + (problem.Options.Ridge > 0 ? ", plus the ridge" : "")
                + (problem.Options.Lambda > 0 || (problem.Options.Lambdas.Count > 0 && fit.Lambda > 0) ? ", plus the penalty" : ""),
            lambda = fit.Lambda is { } size ? $" (λ = {Words.Number(size, 6)})" : "",
            reach = double.IsFinite(fit.Solution.Reach) ? $" within {Words.Number(fit.Solution.Reach, 2)} of these weights" : "";
        output.WriteLine(Words.Plain($"Data       {problem}"));
        output.WriteLine(
            $"Region     {Names.Of(problem.Options.Region)}, radius {Words.Number(fit.Radius, 6)}{lambda}{DescribeValidation(fit)}"
        );
        output.WriteLine(
            $"Status     {fit.Status} after {Words.Count(fit.Iterations, "step")} of {Words.Plain(method)} ({Words.Count(fit.GradientCalls, "gradient")})"
        );
        output.WriteLine(
            $"Loss       {Words.Number(fit.Solution.Value, 10)} ({total}), at most {Words.Number(fit.Solution.Gap, 2)} above the least{reach}"
        );
        if (fit.HeldOut.Count > 0)
        {
            output.WriteLine(
                $"Held out   {Figures(fit, measure => measure.Value)}; with no features, {Figures(fit, measure => measure.Baseline!.Value)}"
            );
        }
        output.WriteLine($"Intercept  {string.Join(", ", fit.Intercepts.Select(intercept => Words.Number(intercept, 6)))}");
        output.WriteLine($"Selected   {Words.Count(fit.Selected.Count, "feature")}{(fit.Selected.Count > 1 ? ", largest first" : "")}");
        if (fit.Selected.Count > 0)
            WriteSelected(fit, terminal);
    }

    public static void WriteColumns(TableProblem problem, Terminal terminal)
    {
        static string Details(ColumnReport column) =>
            column.Role switch
            {
                ColumnRole.Category => $"{Words.Count(column.Levels.Count, "level")}: {Words.List(column.Levels)}",
                ColumnRole.Number when column.Unit is not null => $"in {Words.Quote(column.Unit)}",
                _ => column.Reason ?? "",
            };

        static string[] Row(ColumnReport column) =>
            [column.Name, column.Role == ColumnRole.LeftOut ? "left out" : Names.Of(column.Role), $"{column.Missing}", Details(column)];
        terminal.Table(new(["column", "read as", "missing", "details"], [.. problem.Columns.Select(Row)]));
        terminal.Out.WriteLine();
        terminal.Out.Flush();
    }

    private static string CurvePoint(TableProblem problem, ValidatedFit point)
    {
        static string Finite(double? number) => double.IsFinite(number ?? double.NaN) ? $"{number}" : "null";
        var (radius, lambda) = Sizes.Of(problem, point);
        return $"{{\"radius\":{radius},\"lambda\":{Finite(lambda)},\"loss\":{Finite(point.Loss)},\"standardError\":{Finite(point.StandardError)},"
            + $"\"nonZero\":{point.Solution.X.Count(weight => weight != 0)}}}";
    }

    private static bool IsRecoded(ColumnReport column) =>
        column is { Role: ColumnRole.Category } or { Missing: > 0 } or { Reason: not (null or "ignored") };

    private static string Texts(IEnumerable<string> texts) =>
        $"[{string.Join(',', texts.Select(text => $"\"{JsonEncodedText.Encode(text)}\""))}]";

    private static string Figures(TableFit fit, Func<Measure, double> figure) =>
        string.Join(
            ", ",
            fit.HeldOut.Select(measure =>
                measure.Name switch
                {
                    "accuracy" => $"accuracy {100 * figure(measure):F1}%",
                    "R2" => $"R² {figure(measure):F3}",
                    _ => $"{measure.Name} {Words.Number(figure(measure), 4)}",
                }
            )
        );

    private static string DescribeValidation(TableFit fit)
    {
        if (fit is not { Validation: { } validation, Chosen: { } chosen })
            return "";

        return $", {(chosen == validation.Best ? "the best" : "within one standard error of the best")} of {validation.Fits.Count} by cross-validation "
            + $"(held-out loss {Words.Number(chosen.Loss, 4)} ± {Words.Number(chosen.StandardError, 2)}, the mean over the rows)";
    }

    private static void WriteSelected(TableFit fit, Terminal terminal)
    {
        bool hasSeveral = fit.Intercepts.Count > 1;
        string[] IfStandardised(string cell) => !hasSeveral && fit.Problem.Options.Standardize ? [cell] : [];
        string[] Row(SelectedFeature feature) =>
            [
                feature.Name,
                .. feature.Weights.Select(weight => Words.Number(weight, 6)),
                .. IfStandardised(feature.Bounded is { } x ? Words.Number(x, 6) : "free"),
            ];

        terminal.Out.WriteLine();
        terminal.Table(
            new(
                ["feature", .. hasSeveral ? fit.Problem.Classes : ["weight"], .. IfStandardised("standardised")],
                [.. fit.Selected.Take(MostListed).Select(Row)]
            )
        );
        if (fit.Selected.Count > MostListed)
            terminal.Out.WriteLine($"… and {fit.Selected.Count - MostListed:N0} more, which --save and --json hold.");
    }
}
