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
        "NAME|FILE",
        "corrective (the default), vanilla, averaged, lookahead, away, pairwise, blended, a scheme of 'rkfw schemes', or a tableau file."
    );
    private readonly Option<string?> _save = Flags.Text(
        "--save",
        "MODEL",
        "Write the model as JSON, for 'rkfw predict' or your own program."
    );
    private readonly Option<string?> _page = Flags.Text("--out", "PAGE", "Write the cross-validation's curve and path as an HTML page.");
    private readonly Option<int?> _folds = Flags.Count("--folds", 2, "The folds of the cross-validation. By default 5.");
    private readonly Option<int?> _seed = Flags.Count("--seed", 0, "Decides the folds. By default 0.");
    private readonly Option<string?> _foldColumn = Flags.Text("--fold-column", "NAME|INDEX", "A column that gives each row's fold.");
    private readonly Option<string?> _group = Flags.Text(
        "--group",
        "NAME|INDEX",
        "A column whose groups of rows are never split between folds."
    );
    private readonly Option<bool> _timeOrder = Flags.Switch(
        "--time-order",
        "The rows are in time order: each fold learns only from earlier ones."
    );
    private readonly Option<bool> _oneError = Flags.Switch("--one-se", "Take the smallest radius within one standard error of the best.");
    private readonly Option<bool> _json = Flags.Switch("--json", "Print one JSON object in place of the summary.");
    private readonly Option<bool> _mpi = Flags.Switch("--mpi", "Under mpirun or srun: each rank reads its share of the files.");

    public FitCommand(Terminal terminal)
        : base(
            "fit",
            "Fit a sparse or constrained linear model to one or more data files.",
            terminal,
            "rkfw fit houses.csv --target price --standardize --save model.json",
            "rkfw fit a1a --loss logistic --radius 8 --method rk4 --json",
            "rkfw fit claims.xlsx --target claims --loss poisson --offset log_years --free age --group customer --one-se",
            "gzip -c data.tsv | rkfw fit - --drop-missing --out validation.html",
            "mpirun -n 3 rkfw fit part-*.csv --mpi --standardize"
        )
    {
        Arguments.Add(_problem.Files);
        Accept([_radius, _method, _save, .. OfTheSearch, _json, _mpi, .. _problem.Options]);
    }

    private Option[] OfTheSearch => [_page, _folds, _seed, _foldColumn, _group, _timeOrder, _oneError];

    protected override int Run(ParseResult given)
    {
        if (!given.GetValue(_mpi))
            return Fit(given, Terminal, RowSums.Local);

        var cluster = Cluster.Join();
        try
        {
            // Rank 0 speaks for all.
            var quiet = Terminal with { Out = TextWriter.Null, Error = TextWriter.Null, ShowsProgress = false };
            int code = Fit(given, cluster.Rank == 0 ? Terminal : quiet, cluster.Sums);
            cluster.Leave();
            return code;
        }
        catch (Exception fault)
        {
            var (code, message) = Tool.Explain(fault, "rkfw fit");
            cluster.Abort(code, () => Terminal.Fail($"rank {cluster.Rank}: {message}"));
            return code;
        }
    }

    private int Fit(ParseResult given, Terminal terminal, RowSums processes)
    {
        var (name, method) = Choices.Method(given.GetValue(_method) ?? Choices.DefaultMethod, terminal);
        var (radius, save, page, region) = (given.GetValue(_radius), given.GetValue(_save), given.GetValue(_page), _problem.Region(given));
        CheckOptions(given, processes);

        var problem = _problem.Load(given, terminal, processes, given.GetValue(_foldColumn) ?? given.GetValue(_group));
        var fitter = new Fitter(problem, Choices.Regions[region], _problem.Solve(given), terminal);
        var (messages, bytes) = processes is MpiSums before ? (before.Messages, before.Bytes) : default;
        var fit = radius is { } size
            ? fitter.At(size, method)
            : fitter.CrossValidated(method, Search(given, problem), given.GetValue(_oneError));
        if (processes is MpiSums after)
        {
            terminal.Note(
                $"on {Words.Count(after.Ranks, "rank")}, the fit took {after.Messages - messages} messages, of {after.Bytes - bytes} bytes in all from each."
            );
        }

        if (region == "l1")
            problem.MergeOpposites(fit.Solution.X);

        // The result is printed first, so that a file that cannot be written does not lose it.
        var model = new FittedModel(problem, fit.Solution.X);
        var report = new FitReport(problem, fit, model, region, name);
        if (given.GetValue(_json))
            report.WriteJson(terminal.Out);
        else
            report.WriteSummary(terminal);
        terminal.Out.Flush();
        foreach (string warning in new[] { report.Warning, problem.ScaleWarning }.OfType<string>())
            terminal.Say("warning", warning);

        if (save is not null && processes.Rank == 0)
            Save(model.ToSaved(report.Provenance), save, fit, terminal);
        if (page is not null && processes.Rank == 0)
            Files.Write(page, ValidationPage.Render(problem, fit.Search!, fit.Chosen!));
        return Tool.Success;
    }

    private static void Save(SavedModel model, string path, Fit fit, Terminal terminal)
    {
        if (fit.Status == Status.Stopped && new FileInfo(OutputFile.Resolve(path)) is { Exists: true, Length: > 0 })
        {
            string partial = Enumerable
                .Range(1, int.MaxValue)
                .Select(i => $"{path}.partial{(i > 1 ? i : "")}")
                .First(free => !Path.Exists(free));
            terminal.Say("warning", $"{path} was kept as it was. The model of the interrupted fit is in {partial}.");
            path = partial;
        }

        Files.Write(path, model.Save);
    }

    private void CheckOptions(ParseResult given, RowSums processes)
    {
        Option[] present = [.. OfTheSearch.Where(option => given.GetResult(option) is { Implicit: false })];
        if (given.GetValue(_radius) is not null && present is [var idle, ..])
            throw new UsageException($"{idle.Name} belongs to the cross-validation, which --radius turns off.");
        if (present.Intersect([_foldColumn, _group, _timeOrder]).ToList() is [var one, var other, ..])
            throw new UsageException($"Give {one.Name} or {other.Name}, not both.");

        string[] files = given.GetRequiredValue(_problem.Files);
        if (processes.Rank > 0)
            return;
        string?[] inputs = [.. files, given.GetValue(_method)];
        Files.CheckOutput(given.GetValue(_save), [.. inputs, given.GetValue(_page)]);
        Files.CheckOutput(given.GetValue(_page), inputs);
    }

    private CrossValidationOptions Search(ParseResult given, Problem problem) =>
        new()
        {
            Folds = given.GetValue(_folds) ?? new CrossValidationOptions().Folds,
            Seed = given.GetValue(_seed) ?? 0,
            FoldOfRow = given.GetValue(_foldColumn) is null ? null : problem.Data.Groups,
            Groups = given.GetValue(_group) is null ? null : problem.Data.Groups,
            InTimeOrder = given.GetValue(_timeOrder),
        };
}
