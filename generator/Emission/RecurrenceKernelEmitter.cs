namespace RkFw.Generator;

/// <summary>Writes a recurrence's kernel: each line of its step as calls on spans.</summary>
internal static class RecurrenceKernelEmitter
{
    public static string Emit(KernelFile file, Recurrence recurrence, Claims claims)
    {
        Vector[] remembered = [.. recurrence.Remembered],
            temporary = [.. recurrence.Vectors.Where(vector => !vector.IsKept)];
        var gapCall = recurrence.Step.OfType<AskOracle>().FirstOrDefault(call => call.AtX is not null);
        using var code = file.Open();
        var names = new StepNames(recurrence, code);
        KernelFile.WriteLength(code, "MemoryLength", "memory", remembered.Length);
        KernelFile.WriteLength(code, "ScratchLength", "scratch", temporary.Length);
        WriteStart(code, file, remembered, names);

        string returns = gapCall is null
            ? "NaN, as the step never asks the oracle about the gradient at x."
            : "The gap at x before the step.";
        file.OpenStep(code, "Takes one step of the recurrence.", returns, claims);
        for (int i = 0; i < remembered.Length; i++)
            code.WriteLine($"Span<{file.Entry}> {names[remembered[i]]} = memory.Slice({i} * n, n);");
        for (int i = 0; i < temporary.Length; i++)
            code.WriteLine($"Span<{file.Entry}> {names[temporary[i]]} = scratch.Slice({i} * n, n);");
        names.WriteLines(recurrence.Step, instruction =>
        {
            Write(code, file, names, instruction);
            if (ReferenceEquals(instruction, gapCall?.AtX))
                code.WriteLine($"{file.Entry} gap = TensorPrimitives.Dot<{file.Entry}>({names[instruction.Target]}, x);");
            if (ReferenceEquals(instruction, gapCall))
                code.WriteLine($"gap -= TensorPrimitives.Dot<{file.Entry}>({names[gapCall.Gradient]}, {names[gapCall.Target]});");
        });
        code.WriteLine(gapCall is null ? $"return {file.Entry}.NaN;" : "return gap;");
        code.Shut();
        code.Shut();
        return code.ToString();
    }

    private static void WriteStart(CodeWriter code, KernelFile file, Vector[] remembered, StepNames names)
    {
        code.WriteLine("/// <summary>Sets the memory up for the first step: points start as copies of x, and gradients as 0.</summary>");
        code.WriteLine(
            "/// <exception cref=\"global::System.ArgumentException\">A length is wrong, or the spans overlap. Nothing was written.</exception>"
        );
        code.WriteLine($"public static void Start(ReadOnlySpan<{file.Entry}> x, Span<{file.Entry}> memory)");
        code.Open();
        code.WriteLine("int n = x.Length;");
        KernelFile.WriteMemoryCheck(code);
        for (int i = 0; i < remembered.Length; i++)
        {
            string slice = $"memory.Slice({i} * n, n)";
            code.WriteLine(
                $"{(remembered[i].Kind == VectorKind.Point ? $"x.CopyTo({slice})" : $"{slice}.Clear()")}; // {names[remembered[i]]}"
            );
        }

        code.Shut();
        code.Blank();
    }

    private static void Write(CodeWriter code, KernelFile file, StepNames names, Instruction instruction)
    {
        string target = names[instruction.Target];
        if (instruction is not Combine combine)
        {
            code.WriteLine(
                instruction is TakeGradient call
                    ? $"problem.Gradient({names[call.Point]}, {target});"
                    : $"problem.Vertex({names[((AskOracle)instruction).Gradient]}, {target});"
            );
            return;
        }

        // The target's own term goes first, before the others overwrite it.
        Term[] terms = [.. combine.Terms.OrderBy(term => term.Vector != combine.Target)];
        string first = names[terms[0].Vector];
        string Weight(Term term) => file.AsEntry(names.WeightOf(term));
        if (terms.Length == 2 && (combine.Target.Kind == VectorKind.Point || SumToOne(terms)))
        {
            code.WriteLine($"TensorPrimitives.Lerp({first}, {names[terms[1].Vector]}, {Weight(terms[1])}, {target});");
            return;
        }

        code.WriteLine(
            SumToOne([terms[0]]) ? $"{first}.CopyTo({target});" : $"TensorPrimitives.Multiply({first}, {Weight(terms[0])}, {target});"
        );
        foreach (var term in terms.Skip(1))
            code.WriteLine($"TensorPrimitives.MultiplyAdd({names[term.Vector]}, {Weight(term)}, {target}, {target});");
    }

    private static bool SumToOne(Term[] terms) => Sum.IsOne(Sum.Collect(terms.SelectMany(term => term.Weight)));
}
