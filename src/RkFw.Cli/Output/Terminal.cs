using Spectre.Console;

namespace RkFw.Cli;

/// <summary>How far some work has come. The work writes it, and the progress bar reads it.</summary>
internal sealed class ProgressMeter(string activity) : IProgress<TableProgress>
{
    public string Activity { get; set; } = activity;

    /// <summary>From 0 to 1, or NaN if the end is not known.</summary>
    public double Done { get; set; } = double.NaN;

    public void Report(TableProgress value)
    {
        Done = value.Done;
        Activity = value.Stage switch
        {
            TableStage.CrossValidating => $"Cross-validating at radius {Words.Number(value.Radius)}",
            TableStage.Fitting => "Fitting",
            _ => "Reading",
        };
    }
}

/// <summary>The tool's streams. Results go to <paramref name="Out"/>, and all else to <paramref name="Error"/>.</summary>
internal sealed record Terminal(Stream In, TextWriter Out, TextWriter Error, bool ShowsProgress, CancellationToken Interrupt)
{
    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(500),
        Tick = TimeSpan.FromMilliseconds(100);

    public void Say(string kind, string message) => Error.WriteLine($"{kind}: {Words.Plain(message)}");

    public void Fail(string message)
    {
        Error.WriteLine($"error: {string.Join(Error.NewLine, message.Split(InputException.LineBreak).Select(Words.Plain))}");
        Error.Flush();
    }

    public void Note(string message) => Say("note", message);

    public void Say(IEnumerable<Note> notes)
    {
        foreach (var note in notes)
            Say(note.IsWarning ? "warning" : "note", note.Describe(Spelling.Flag));
    }

    public void Table(TextTable table)
    {
        var grid = new Spectre.Console.Table().Border(TableBorder.None);
        foreach (var (j, title) in table.Header.Index())
        {
            bool numeric = table.Rows.All(row => double.TryParse(row[j], out _));
            grid.AddColumn(
                new TableColumn(new Text(Words.Plain(title)))
                {
                    Alignment = numeric ? Justify.Right : Justify.Left,
                    Padding = new(0, 0, 2, 0),
                }
            );
        }

        foreach (string[] row in table.Rows)
            grid.AddRow(row.Select(cell => new Text(Words.Plain(cell))));

        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = 500;
        console.Write(grid);
        foreach (string line in text.ToString().TrimEnd().Split('\n'))
            Out.WriteLine(line.TrimEnd());
    }

    /// <summary>Does some work, under a progress bar if it takes a while.</summary>
    /// <param name="meter">What the bar shows.</param>
    /// <param name="work">The work.</param>
    /// <param name="honoursInterrupt">Whether the work ends itself on Ctrl-C, with a result. If not, it is abandoned.</param>
    public T Work<T>(ProgressMeter meter, Func<ProgressMeter, T> work, bool honoursInterrupt = false)
    {
        var task = Task
            .Factory.StartNew(() => work(meter), TaskCreationOptions.LongRunning)
            .WaitAsync(honoursInterrupt ? default : Interrupt);
        if (ShowsProgress && Task.WaitAny([task], Quick) < 0)
        {
            var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Error), Interactive = InteractionSupport.Yes });
            console
                .Progress()
                .AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn { Width = 30 }, new ElapsedTimeColumn())
                .Start(context =>
                {
                    var bar = context.AddTask(Markup.Escape(meter.Activity), maxValue: 1);
                    do
                    {
                        double done = meter.Done;
                        (bar.Description, bar.IsIndeterminate, bar.Value) = (
                            Markup.Escape(Words.Plain(meter.Activity)),
                            double.IsNaN(done),
                            double.IsNaN(done) ? 0 : Math.Min(done, 0.99)
                        );
                    } while (Task.WaitAny([task], Tick) < 0);
                });
        }

        return task.GetAwaiter().GetResult();
    }
}
