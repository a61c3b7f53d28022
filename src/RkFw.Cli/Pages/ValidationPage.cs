namespace RkFw.Cli;

/// <summary>The page of a cross-validation: its curve, and the path of the weights.</summary>
internal static class ValidationPage
{
    private const int MostFaint = 150;

    public static string Render(TableProblem problem, CrossValidation validation, ValidatedFit best)
    {
        var fits = validation.Fits;
        string size = problem.Options.Lambdas.Count > 0 ? "λ" : "radius";
        var radius = new Scale(size, IsLog: fits[0].Radius > 0);

        Plot WithChoice(string title, string axis, Curve[] curves)
        {
            var reach = curves.SelectMany(curve => curve.Points).Select(point => point.Y).DefaultIfEmpty().ToList();
            return new(
                title,
                radius,
                new(axis),
                [.. curves, new($"chosen {size}", Pen.Guide, [(best.Radius, reach.Min()), (best.Radius, reach.Max())])]
            );
        }

        Curve[] losses =
        [
            Over(fits, "held-out loss", Pen.Numbered(0), fit => fit.Loss),
            Over(fits, "± one standard error", Pen.Faint, fit => fit.Loss - fit.StandardError),
            Over(fits, "± one standard error", Pen.Faint, fit => fit.Loss + fit.StandardError),
        ];
        return Page.Render(
            $"Choosing the {size} for {Path.GetFileName(problem.Name)}",
            $"{problem}.",
            [
                new(
                    "validation",
                    "Validation curve",
                    "The mean loss of the held-out rows, averaged over the folds. "
                        + $"It is least at {size} {Words.Number(validation.Best.Radius, 4)}.",
                    1,
                    [WithChoice("Held-out loss", "mean loss", losses)]
                ),
                new(
                    "path",
                    "Path",
                    $"The weights fitted to all rows at each {size}: "
                        + $"the {Pen.Distinct} largest at the chosen {size} by name, and up to {MostFaint} more in grey.",
                    1,
                    [WithChoice("Weights", problem.Options.Standardize ? "standardised weight" : "weight", Weights(problem, fits, best))]
                )
                {
                    Tables = [Table(problem, fits, best)],
                },
            ]
        );
    }

    private static Curve Over(IReadOnlyList<ValidatedFit> fits, string name, Pen pen, Func<ValidatedFit, double> y) =>
        new(name, pen, [.. fits.Select(fit => (fit.Radius, y(fit)))]);

    private static Curve[] Weights(TableProblem problem, IReadOnlyList<ValidatedFit> fits, ValidatedFit best)
    {
        var entering = Enumerable
            .Range(0, problem.Objective.Dimension)
            .Where(j => fits.Any(fit => fit.Solution.X[j] != 0))
            .OrderByDescending(j => Math.Abs(best.Solution.X[j]));
        return
        [
            .. entering
                .Take(Pen.Distinct + MostFaint)
                .Select(
                    (j, rank) =>
                        rank < Pen.Distinct
                            ? Over(fits, problem.NameOf(j), Pen.Numbered(rank), fit => fit.Solution.X[j])
                            : Over(fits, "other features", Pen.Faint, fit => fit.Solution.X[j])
                )
                .Reverse(),
        ];
    }

    private static TextTable Table(TableProblem problem, IReadOnlyList<ValidatedFit> fits, ValidatedFit best) =>
        new(
            ["radius", "λ", "mean held-out loss", "standard error", "features selected", ""],
            [
                .. fits.Select(fit =>
                    new[]
                    {
                        Words.Number(Sizes.Of(problem, fit).Radius, 4),
                        Sizes.Of(problem, fit).Lambda is { } lambda ? Words.Number(lambda, 4) : "",
                        Words.Number(fit.Loss, 5),
                        Words.Number(fit.StandardError, 2),
                        $"{fit.Solution.X.Count(weight => weight != 0)}",
                        fit == best ? "chosen" : "",
                    }
                ),
            ]
        );
}
