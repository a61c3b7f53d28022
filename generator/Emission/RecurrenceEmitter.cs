namespace RkFw.Generator;

/// <summary>Writes a recurrence's type: its docs, its certificate, and its step as weights on the slots of a solve.</summary>
internal static class RecurrenceEmitter
{
    public static string Emit(Target target, SchemeName name, Recurrence recurrence, Claims claims)
    {
        using var code = new CodeWriter(target.Namespace);
        WriteDocs(code, name, claims);
        code.WriteLine($"{target.Access} readonly struct {name.Type} : global::RkFw.IRecurrence");
        code.Open();
        SchemeEmitter.WriteCertificate(code, name.Key, claims);
        code.Blank();
        code.WriteLine("/// <inheritdoc/>");
        code.WriteLine(
            "static (int Kept, int Points, int Gradients) global::RkFw.IRecurrence.Slots => "
                + $"({recurrence.KeptPoints.Count()}, {recurrence.Count(VectorKind.Point)}, {recurrence.Count(VectorKind.Gradient)});"
        );
        code.Blank();
        code.WriteLine("/// <inheritdoc/>");
        code.WriteLine("public static void Step(global::RkFw.RecurrenceState state, double c, double k)");
        code.Open();
        WriteStep(code, recurrence);
        code.Shut();
        code.Shut();
        return code.ToString();
    }

    private static void WriteDocs(CodeWriter code, SchemeName name, Claims claims)
    {
        code.WriteLine(
            $"/// <summary>{Literals.Xml(claims.Description.Trim().Length > 0 ? claims.Description : $"The recurrence {name.Key}")}</summary>"
        );
        code.WriteLine("/// <remarks>");
        code.WriteLine(
            claims.FeasibleFrom is { } from
                ? $"/// At c = {claims.StepConstant}, x and the remembered points are proved to stay in the region from k = {from} on."
                : "/// It is not proved feasible: iterates can leave the region."
        );
        code.WriteLine($"/// The points at which gradients are taken {(claims.StagesInside ? "stay in" : "can leave")} the region.");
        code.WriteLine("/// </remarks>");
    }

    private static void WriteStep(CodeWriter code, Recurrence recurrence)
    {
        var names = new StepNames(recurrence, code);
        var step = recurrence.StepOfASolve;
        var moved = ((Combine)step[step.Count - 1]).Terms.Select(term => term.Vector);
        var used = step.Take(step.Count - 1)
            .SelectMany(instruction => instruction.Vectors)
            .Union(moved)
            .OrderBy(vector => (vector.Kind, vector.Slot));

        // The slots are no constants, because a debug build allocates for a span of those.
        foreach (var kind in used.GroupBy(vector => vector.Kind))
            code.WriteLine($"int {string.Join(", ", kind.Select(vector => $"{names[vector]} = {vector.Slot}"))};");

        string Operands(Combine combine) =>
            combine is { Target.Kind: VectorKind.Point, Terms.Count: 2 }
                ? string.Join(", ", combine.Terms.Select(term => $"({names.WeightOf(term)}, {names[term.Vector]})"))
                : $"[{string.Join(", ", combine.Terms.Select(names.WeightOf))}], [{string.Join(", ", combine.Terms.Select(term => names[term.Vector]))}]";
        names.WriteLines(step, instruction => code.WriteLine(
                instruction switch
                {
                    TakeGradient call => $"state.Gradient({names[call.Target]}, at: {names[call.Point]});",
                    AskOracle call => $"state.Oracle({names[call.Target]}, of: {names[call.Gradient]});",
                    Combine last when ReferenceEquals(last, step[step.Count - 1]) => $"state.Move({Operands(last)});",
                    Combine { Target.Kind: VectorKind.Point } sum => $"state.SumPoints({names[sum.Target]}, {Operands(sum)});",
                    _ => $"state.SumGradients({names[instruction.Target]}, {Operands((Combine)instruction)});",
                }
            ));
    }
}
