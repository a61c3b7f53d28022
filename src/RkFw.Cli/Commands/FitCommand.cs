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
    private readonly Option<double[]?> _lambda = Flags.Numbers(
        "--lambda",
        "L,...",
        "A penalty in place of the radius, as in glmnet: the mean loss plus L times the weights' norm. Of several, cross-validation chooses one."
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
    private readonly Option<bool> _oneError = Flags.Switch(
        "--one-se",
        "Take the smallest radius, or the largest λ, within one standard error of the best."
    );
    private readonly Option<bool> _json = Flags.Switch("--json", "Print one JSON object in place of the summary.");
    private readonly Option<bool> _columns = Flags.Switch("--columns", "First list how every column was read and coded.");
    private readonly Option<bool> _mpi = Flags.Switch("--mpi", "Under mpirun or srun: each rank reads its share of the files.");

    public FitCommand(Terminal terminal)
        : base(
            "fit",
            "Fit a sparse or constrained linear model to one or more data files.",
            terminal,
            "rkfw fit houses.csv --target price --standardize --save model.json",
            "rkfw fit a1a --loss logistic --radius 8 --method rk4 --json",
            "rkfw fit claims.xlsx --target claims --loss poisson --exposure years --free age --group customer --one-se",
            "rkfw fit houses.csv --target price --standardize --lambda 0.5 --lower area=0",
            "gzip -c data.tsv | rkfw fit - --drop-missing --out validation.html",
            "mpirun -n 3 rkfw fit part-*.csv --mpi --standardize"
        )
    {
        Arguments.Add(_problem.Files);
        Accept([_radius, _lambda, _method, _save, .. CrossValidationFlags, _json, _columns, _mpi, .. _problem.Options]);
    }

    private Option[] CrossValidationFlags => [_page, _folds, _seed, _foldColumn, _group, _timeOrder, _oneError];

    protected override int Run(ParseResult given)
    {
        if (!given.GetValue(_mpi))
        {
            Fit(given, Terminal, cluster: null);
            return Tool.Success;
        }

        // Rank 0 speaks for all.
        var quiet = Terminal with { Out = TextWriter.Null, Error = TextWriter.Null, ShowsProgress = false };
        Cluster.Run(
            cluster => Fit(given, cluster.Rank == 0 ? Terminal : quiet, cluster),
            (cluster, fault) =>
            {
                var (code, message) = Tool.Explain(fault, "rkfw fit");
                Terminal.Fail($"rank {cluster.Rank}: {message}");
                return code;
            }
        );
        return Tool.Success;
    }

    private void Fit(ParseResult given, Terminal terminal, Cluster? cluster)
    {
        var (name, method) = Choices.Method(given.GetValue(_method) ?? Choices.DefaultMethod, terminal);
        bool writesFiles = cluster is null or { Rank: 0 };
        CheckOptions(given, writesFiles);

        var meter = new ProgressMeter("Reading");
        var options = Read(given) with { Method = method, Stop = terminal.Interrupt, Share = cluster is null ? null : cluster.Share };
        var problem = _problem.Load(given, options, meter, terminal);
        if (given.GetValue(_columns))
            FitReport.WriteColumns(problem, given.GetValue(_json) ? terminal with { Out = terminal.Error } : terminal);

        var before = cluster?.Traffic ?? default;
        var fit = terminal.Work(meter, _ => problem.Fit(), honoursInterrupt: true);
        if (cluster?.Traffic is var (messages, bytes))
        {
            terminal.Note(
                $"on {Words.Count(cluster.Ranks, "rank")}, the fit took {messages - before.Messages} messages, of {bytes - before.Bytes} bytes in all from each."
            );
        }

        // The result is printed first, so that a file that cannot be written does not lose it.
        if (given.GetValue(_json))
            FitReport.WriteJson(fit, terminal.Out);
        else
            FitReport.WriteSummary(fit, name, terminal);
        terminal.Out.Flush();
        terminal.Say(fit.Notes.Skip(problem.Notes.Count));

        if (given.GetValue(_save) is { } save && writesFiles)
            Save(fit, save, terminal);
        if (given.GetValue(_page) is { } page && writesFiles)
            Files.Write(page, ValidationPage.Render(problem, fit.Validation!, fit.Chosen!));
    }

    private static void Save(TableFit fit, string path, Terminal terminal)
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

        Files.Write(path, fit.Model.Save);
    }

    private void CheckOptions(ParseResult given, bool writesFiles)
    {
        Option[] present = [.. CrossValidationFlags.Where(option => given.GetResult(option) is { Implicit: false })];
        string? fixedSize = given.GetValue(_radius) is not null ? _radius.Name : (given.GetValue(_lambda) is [_] ? _lambda.Name : null);
        if (fixedSize is not null && present is [var idle, ..])
            throw new UsageException($"{idle.Name} belongs to the cross-validation, which {fixedSize} turns off.");
        if (present.Intersect([_foldColumn, _group, _timeOrder]).ToList() is [var one, var other, ..])
            throw new UsageException($"Give {one.Name} or {other.Name}, not both.");

        string[] files = given.GetRequiredValue(_problem.Files);
        string? afterTimeOrder = given.Tokens.SkipWhile(token => token.Value != _timeOrder.Name).ElementAtOrDefault(1)?.Value;
        if (files.Length > 1 && files.Contains(afterTimeOrder) && afterTimeOrder != "-" && !File.Exists(afterTimeOrder))
        {
            throw new UsageException(
                $"{_timeOrder.Name} takes no column, and {Words.Quote(afterTimeOrder)} is no file. Sort the rows by time first, and give the flag alone."
            );
        }
        if (!writesFiles)
            return;
        string?[] inputs = [.. files, given.GetValue(_method)];
        Files.CheckOutput(given.GetValue(_save), [.. inputs, given.GetValue(_page)]);
        Files.CheckOutput(given.GetValue(_page), inputs);
    }

    private FitOptions Read(ParseResult given)
    {
        var defaults = _problem.Read(given);
        return defaults with
        {
            Radius = given.GetValue(_radius),
            Lambda = given.GetValue(_lambda) is [var only] ? only : null,
            Lambdas = given.GetValue(_lambda) is [_, _, ..] several ? several : [],
            Folds = given.GetValue(_folds) ?? defaults.Folds,
            Seed = given.GetValue(_seed) ?? defaults.Seed,
            FoldColumn = given.GetValue(_foldColumn),
            Group = given.GetValue(_group),
            InTimeOrder = given.GetValue(_timeOrder),
            WithinOneStandardError = given.GetValue(_oneError),
        };
    }
}
