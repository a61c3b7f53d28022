using System.CommandLine;

namespace RkFw.Cli;

internal sealed class SchemesCommand(Terminal terminal)
    : Verb("schemes", "List the built-in Runge-Kutta schemes with their certificates.", terminal, "rkfw schemes")
{
    protected override int Run(ParseResult given)
    {
        Terminal.Table(SchemeTable.Of(SchemeTable.BuiltIn));
        return Tool.Success;
    }
}
