using System.CommandLine;

namespace RkFw.Cli;

internal sealed class ReproduceCommand : Verb
{
    private readonly Option<string?> _folder = Flags.Text(
        "--out",
        "DIR",
        "Where to write the page and each figure's SVG and CSV. By default ./reproduction."
    );
    private readonly Option<string?> _data = Flags.Text(
        "--data",
        "FILE",
        "A data file to add to the zig-zag tables; the paper uses Madelon."
    );

    public ReproduceCommand(Terminal terminal)
        : base(
            "reproduce",
            "Rerun the experiments of Chen and Sun's paper, and set each claim beside what was measured.",
            terminal,
            "rkfw reproduce",
            "rkfw reproduce --data madelon.csv --out paper"
        ) => Accept(_folder, _data);

    private TableProblem Read(string path, ProgressMeter meter) =>
        (path == "-" ? Table.Read(Terminal.In, "standard input") : Table.Read(path)).Prepare(
            options: new() { Standardize = true, Progress = meter }
        );

    protected override int Run(ParseResult given)
    {
        var data = given.GetValue(_data) is { } path ? Terminal.Work(new("Reading"), meter => Read(path, meter)) : null;
        Terminal.Say(data?.Notes.Where(note => note.Kind != NoteKind.Target) ?? []);
        string folder = given.GetValue(_folder) ?? "reproduction";
        Directory.CreateDirectory(folder);

        var experiments = Reproduction.Experiments(data);
        List<Figure> figures = [];
        foreach (var (done, (title, run)) in experiments.Index())
        {
            string activity = $"[{done + 1}/{experiments.Count}] {title}";
            figures.AddRange(Terminal.Work(new(activity), _ => run().ToList()));
            Terminal.Error.WriteLine(activity);
        }

        foreach (var (name, content) in figures.SelectMany(figure => figure.Files()))
            Files.Write(Path.Combine(folder, name), content);
        string page = Path.Combine(folder, "index.html");
        Files.Write(page, Page.Render(Reproduction.Title, Reproduction.Introduction, figures, Summary.Render(figures), linkFiles: true));

        var claims = figures.SelectMany(figure => figure.Claims).Where(claim => !claim.IsOurs).ToList();
        Terminal.Out.WriteLine(
            $"Wrote {page}: {figures.Count} figures. This run agrees with {claims.Count(claim => claim.Verdict.Holds)} of "
                + $"{claims.Count} claims of the paper."
        );
        return Tool.Success;
    }
}
