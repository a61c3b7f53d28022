using System.Text.Json;

namespace RkFw.Cli;

/// <summary>Tells of a programme's answer, in the sense of its file.</summary>
internal static class ProgramReport
{
    public static void Write(QuadraticProgram program, Solution solution, bool asJson, Terminal terminal)
    {
        // Adding 0 turns −0 into 0.
        double value = (program.Maximizes ? -solution.Value : solution.Value) + 0.0;
        var variables = program.Region.Variables.Zip(solution.X, (name, entry) => (Name: name, Value: entry + 0.0)).ToList();
        if (asJson)
            WriteJson(solution, value, variables, terminal.Out);
        else
            WriteSummary(program.Maximizes, solution, value, variables, terminal);
        terminal.Out.Flush();

        if (program.HasIntegers && solution.Atoms.Count > 1)
        {
            terminal.Say(
                "warning",
                $"the answer is a mixture of {solution.Atoms.Count} points whose integer variables are whole, so its own need not be."
            );
        }
        if (solution.Status is not (Status.Converged or Status.Unbounded or Status.Stationary))
            terminal.Say("warning", $"did not converge: the solve ended as {solution.Status}.");
    }

    private static void WriteJson(Solution solution, double value, List<(string Name, double Value)> variables, TextWriter output)
    {
        static string Finite(double number) => double.IsFinite(number) ? $"{number}" : "null";
        output.Write(
            $"{{\"status\":\"{solution.Status}\",\"value\":{Finite(value)},\"gap\":{Finite(solution.Gap)},\"reach\":{Finite(solution.Reach)},"
        );
        output.WriteLine(
            $"\"variables\":{{{string.Join(',', variables.Select(variable => $"\"{JsonEncodedText.Encode(variable.Name)}\":{variable.Value}"))}}}}}"
        );
    }

    private static void WriteSummary(
        bool maximizes,
        Solution solution,
        double value,
        List<(string Name, double Value)> variables,
        Terminal terminal
    )
    {
        string reach = double.IsFinite(solution.Reach) ? $" within {Words.Number(solution.Reach, 2)} of this point" : "";
        terminal.Out.WriteLine($"Status     {solution.Status}");
        terminal.Out.WriteLine($"Value      {Words.Number(value, 10)}");
        string gap = solution switch
        {
            { Status: Status.NotConvex } =>
                $"none: the objective is not {(maximizes ? "concave" : "convex")}, so other points may be better. For a stationary point, add --non-convex",
            { Status: Status.Stationary } => $"{Words.Number(solution.Gap, 2)} to first order only, so other points may be better",
            { Gap: double.PositiveInfinity } => $"infinite: the value {(maximizes ? "rises" : "falls")} without end",
            _ => $"at most {Words.Number(solution.Gap, 2)} {(maximizes ? "below the greatest" : "above the least")}{reach}",
        };
        terminal.Out.WriteLine($"Gap        {gap}");
        terminal.Out.WriteLine(
            $"Variables  {Words.Count(variables.Count(variable => variable.Value != 0))} of {Words.Count(variables.Count)} are not 0"
        );
        terminal.Out.WriteLine();
        terminal.Table(
            new(
                ["variable", "value"],
                [
                    .. variables
                        .Where(variable => variable.Value != 0)
                        .Select(variable => new[] { variable.Name, Words.Number(variable.Value, 10) }),
                ]
            )
        );
    }
}
