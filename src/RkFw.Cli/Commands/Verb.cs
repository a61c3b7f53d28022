using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace RkFw.Cli;

/// <summary>A command of the tool.</summary>
internal abstract class Verb : Command
{
    protected Verb(string name, string description, Terminal terminal, params string[] examples)
        : base(name, description)
    {
        (Terminal, Examples) = (terminal, examples);
        SetAction(Run);
    }

    public string[] Examples { get; }

    protected Terminal Terminal { get; }

    protected abstract int Run(ParseResult given);

    protected void Accept(params IEnumerable<Option> options)
    {
        foreach (var option in options)
            Options.Add(option);
    }
}

/// <summary>The usual help, then examples and exit codes.</summary>
internal sealed class HelpWithExamples(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        usual.Invoke(parseResult);
        var (command, output) = (parseResult.CommandResult.Command, parseResult.InvocationConfiguration.Output);
        output.WriteLine("Examples:");
        foreach (string example in (command as Verb)?.Examples ?? command.Subcommands.OfType<Verb>().Select(verb => verb.Examples[0]))
            output.WriteLine($"  {example}");
        output.WriteLine();
        output.WriteLine(
            $"Exit codes: {Tool.Success} a result, {Tool.BadInput} a bad file, {Tool.BadUsage} bad arguments, "
                + $"{Tool.Bug} a bug, {Tool.Interrupted} interrupted with no result."
        );
        return Tool.Success;
    }
}
