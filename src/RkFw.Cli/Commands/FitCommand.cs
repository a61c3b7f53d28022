using System.CommandLine;

namespace RkFw.Cli;

internal sealed class FitCommand : Verb
{
    private readonly ProblemFlags _problem = new();
    private readonly Option<double?> _radius = Flags.Number(
        "--radius",
        "R",
        "The size of the region. By default chosen by cross-validation.",
        mayBeZero: true
    );
    private readonly Option<string?> _method = Flags.Text(
        "--method",
        "NAME",
        "corrective (the default), vanilla, averaged, away, pairwise, blended, or a scheme of 'rkfw schemes'."
    );
    private readonly Option<string?> _save = Flags.Text("--save", "MODEL", "Write the model as JSON, for 'rkfw predict'.");
    private readonly Option<string?> _page = Flags.Text("--out", "PAGE", "Write the cross-validation's curve and path as an HTML page.");
    private readonly Option<int?> _folds = Flags.Count("--folds", 2, "The folds of the cross-validation. By default 5.");
    private readonly Option<int?> _seed = Flags.Count("--seed", 0, "Decides the folds. By default 0.");
    private readonly Option<bool> _json = Flags.Switch("--json", "Print one JSON object in place of the summary.");

    public FitCommand(Terminal terminal)
        : base(
            "fit",
            "Fit a sparse or constrained linear model to a data file.",
            terminal,
            "rkfw fit houses.csv --target price --ignore address --standardize --save model.json",
            "rkfw fit a1a --loss logistic --radius 8 --method rk4 --json",
            "gzip -c data.tsv | rkfw fit - --drop-missing --out validation.html"
        )
    {
        Arguments.Add(_problem.File);
        Accept([_radius, _method, _save, _page, _folds, _seed, _json, .. _problem.Options]);
    }

    protected override int Run(ParseResult given)
    {
        var (name, method) = Choices.Method(given.GetValue(_method) ?? Choices.DefaultMethod);
        var (radius, save, page, region) = (given.GetValue(_radius), given.GetValue(_save), given.GetValue(_page), _problem.Region(given));
        if (
            radius is not null
            && new Option[] { _page, _folds, _seed }.FirstOrDefault(option => given.GetResult(option) is not null) is { } idle
        )
        {
            throw new UsageException($"{idle.Name} belongs to the cross-validation, which --radius turns off.");
        }

        Files.CheckOutput(save, given.GetValue(_problem.File), page);
        Files.CheckOutput(page, given.GetValue(_problem.File));

        var problem = _problem.Load(given, Terminal);
        var fitter = new Fitter(problem, Choices.Regions[region], _problem.Solve(given), Terminal);
        var folds = new CrossValidationOptions { Seed = given.GetValue(_seed) ?? 0 };
        var fit = radius is { } size
            ? fitter.At(size, method)
            : fitter.CrossValidated(method, folds with { Folds = given.GetValue(_folds) ?? folds.Folds });
        var model = problem.ModelAt(fit.Solution.X);

        // The result is printed first, so that a file that cannot be written does not lose it.
        var report = new FitReport(problem, fit, model, region, name);
        if (given.GetValue(_json))
            report.WriteJson(Terminal.Out);
        else
            report.WriteSummary(Terminal);
        Terminal.Out.Flush();
        if (report.Warning is { } warning)
            Terminal.Say("warning", warning);

        if (save is not null)
        {
            ModelFile.Save(
                save,
                model,
                new(
                    region,
                    fit.Radius,
                    problem.Options.Standardize,
                    fit.Status.ToString(),
                    fit.Solution.Value,
                    fit.Solution.Gap,
                    problem.Delta
                )
            );
        }

        if (page is not null)
            Files.Write(page, ValidationPage.Render(problem, fit.Search!));
        return Tool.Success;
    }
}
