using System.CommandLine;
using System.Diagnostics;

namespace RkFw.Cli;

internal sealed class SolveCommand : Verb
{
    private readonly Argument<string> _file = Flags.File(
        "MODEL",
        "An MPS file, or a CPLEX LP file whose name ends in .lp; plain or gzipped."
    );
    private readonly Option<double?> _timeLimit = Flags.Number(
            "--time-limit",
            "SECONDS",
            "When to stop with the best point so far. By default never."
        ),
        _tolerance = Flags.Number("--tolerance", "T", "The gap to reach, relative to the value. By default 1e-6.", mayBeZero: true);
    private readonly Option<bool> _nonConvex = Flags.Switch(
        "--non-convex",
        "Seek a stationary point of an objective that is not convex. The constraints must be bounded."
    );
    private readonly Option<bool> _json = Flags.Switch("--json", "Print one JSON object in place of the summary.");

    public SolveCommand(Terminal terminal)
        : base("solve", "Solve a linear or quadratic programme.", terminal, "rkfw solve model.mps --time-limit 10 --json")
    {
        Arguments.Add(_file);
        Accept([_timeLimit, _tolerance, _nonConvex, _json]);
    }

    protected override int Run(ParseResult given)
    {
#if NATIVE
        throw new InputException("This native build has no 'rkfw solve', which needs OR-Tools. Install the RkFw.Cli tool for it.");
#else
        string path = Files.Existing(given.GetRequiredValue(_file));

        // A timer takes no more than some weeks, and a limit of eleven days is as good as none.
        TimeSpan? limit = given.GetValue(_timeLimit) is < 1e6 and double seconds ? TimeSpan.FromSeconds(seconds) : null;
        var clock = Stopwatch.StartNew();
        try
        {
            var program = Load(path, limit);
            foreach (string warning in program.Region.Warnings)
                Terminal.Say("warning", warning);
            var options = new SolveOptions { TimeLimit = limit - clock.Elapsed is { Ticks: < 0 } ? TimeSpan.Zero : limit - clock.Elapsed };
            options = options with { Tolerance = given.GetValue(_tolerance) ?? options.Tolerance, NonConvex = given.GetValue(_nonConvex) };
            var solution = Terminal.Work(new("Solving"), _ =>
                FrankWolfe.Minimize(program.Objective, program.Region, options, Terminal.Interrupt)
            );
            ProgramReport.Write(program, solution, given.GetValue(_json), Terminal);
            return Tool.Success;
        }
        catch (Exception fault) when (fault is TimeoutException or InvalidOperationException or ArgumentException)
        {
            throw new InputException($"{path}: {fault.Message}");
        }
#endif
    }

#if !NATIVE
    private QuadraticProgram Load(string path, TimeSpan? limit)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Terminal.Interrupt);
        stop.CancelAfter(limit ?? Timeout.InfiniteTimeSpan);
        try
        {
            return QuadraticProgram.Load(path, stop.Token);
        }
        catch (OperationCanceledException) when (!Terminal.Interrupt.IsCancellationRequested)
        {
            throw new TimeoutException("The time limit passed before any point that meets the constraints was found.");
        }
    }
#endif
}
