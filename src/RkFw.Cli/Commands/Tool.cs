using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;

namespace RkFw.Cli;

/// <summary>Parses the arguments, runs the command, and turns whatever goes wrong into one message and an exit code.</summary>
internal static class Tool
{
    public const int Success = 0,
        BadInput = 1,
        BadUsage = 2,
        Bug = 70,
        Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var parsed = Commands(terminal).Parse(arguments is [] ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
            {
                throw new UsageException(
                    parsed.UnmatchedTokens is [var unknown, ..]
                        ? $"There is no option or command {Words.Quote(unknown)} here."
                        : parsed.Errors[0].Message
                );
            }

            int code = parsed.Invoke(
                new()
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
            terminal.Out.Flush();
            return code;
        }
        catch (Exception fault)
        {
            var (code, message) = Explain(fault, parsed.CommandResult.Command is Verb verb ? $"rkfw {verb.Name}" : "rkfw");
            terminal.Fail(message);
            return code;
        }
    }

    public static (int Code, string Message) Explain(Exception fault, string command) =>
        fault switch
        {
            UsageException => (BadUsage, $"{fault.Message} See '{command} --help'."),
            OperationCanceledException => (Interrupted, "Interrupted before there was a result."),
            OutOfMemoryException => (BadInput, "The data does not fit in this machine's memory."),
            TableException { Problems: [{ Kind: NoteKind.BadSetting } setting] } => (
                BadUsage,
                $"{setting.Describe(Spelling.Flag)} See '{command} --help'."
            ),
            TableException table => (BadInput, string.Join(InputException.LineBreak, table.Describe(Spelling.Flag))),
            InputException or IOException or InvalidDataException or UnauthorizedAccessException => (BadInput, fault.Message),
            ArithmeticException and not (OverflowException or DivideByZeroException) or DllNotFoundException => (BadInput, fault.Message),
            ArgumentException refusal => (
                BadInput,
                refusal.Message.Replace($" (Parameter '{refusal.ParamName}')", "", StringComparison.Ordinal)
            ),
            _ => (Bug, $"This is a bug in rkfw: {fault.GetType().Name}: {fault.Message}"),
        };

    private static Command Commands(Terminal terminal)
    {
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return new("rkfw", "Sparse and constrained fits with a certificate, by Frank-Wolfe methods.")
        {
            help,
            new VersionOption(),
            new FitCommand(terminal),
            new PredictCommand(terminal),
            new SolveCommand(terminal),
            new CompareCommand(terminal),
            new ReproduceCommand(terminal),
            new SchemesCommand(terminal),
            new CheckCommand(terminal),
        };
    }
}
