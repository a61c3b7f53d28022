namespace RkFw.Generator;

/// <summary>Writes a scheme's kernel: the Runge-Kutta stages unrolled on spans, with one line for each coefficient that is not 0.</summary>
internal static class KernelEmitter
{
    public static string Emit(KernelFile file, Verdict verdict)
    {
        using var code = file.Open();
        KernelFile.WriteLength(code, "ScratchLength", "scratch", Vectors(verdict.Used).Count);
        file.OpenStep(
            code,
            "Takes one Runge-Kutta step along the Frank-Wolfe flow, with the step size c/(c + k).",
            "The gap at x before the step.",
            verdict.Claims("")
        );
        WriteStages(code, file, verdict.Used);
        code.Shut();
        code.Shut();
        return code.ToString();
    }

    /// <summary>The gradient, each stage's direction, and the point of any stage after the first.</summary>
    private static List<string> Vectors(Tableau tableau) =>
        [
            "gradient",
            .. Enumerable.Range(1, tableau.Stages).Select(i => $"d{i}"),
            .. Enumerable.Repeat("point", tableau.Stages > 1 ? 1 : 0),
        ];

    private static void WriteStages(CodeWriter code, KernelFile file, Tableau tableau)
    {
        var vectors = Vectors(tableau);
        for (int i = 0; i < vectors.Count; i++)
            code.WriteLine($"Span<{file.Entry}> {vectors[i]} = scratch.Slice({i} * n, n);");
        StepEmitter.WriteStepSizes(code, tableau);

        for (int i = 0; i < tableau.Stages; i++)
        {
            code.Blank();
            code.WriteLine(i == 0 ? "// Stage 1. Each stage's d is the oracle's vertex less the stage's point." : $"// Stage {i + 1}.");
            string point = WriteSum(code, file, tableau, tableau.A[i], "point");
            code.WriteLine($"problem.Gradient({point}, gradient);");
            code.WriteLine($"problem.Vertex(gradient, d{i + 1});");
            code.WriteLine($"TensorPrimitives.Subtract(d{i + 1}, {point}, d{i + 1});");
            if (i == 0)
                code.WriteLine($"{file.Entry} gap = -TensorPrimitives.Dot<{file.Entry}>(gradient, d1);");
        }

        code.Blank();
        WriteSum(code, file, tableau, tableau.B, "x");
        code.WriteLine("return gap;");
    }

    /// <summary>Writes result ← x + Σ rowⱼγⱼdⱼ, and returns the name that holds it, which is x if the row is all 0.</summary>
    private static string WriteSum(CodeWriter code, KernelFile file, Tableau tableau, Rational[] row, string result)
    {
        string sum = "x";
        for (int j = 0; j < row.Length; j++)
        {
            if (row[j].Sign == 0)
                continue;

            string factor = Literals.Number(row[j]),
                gamma = StepEmitter.Gamma(tableau, j);
            code.WriteLine(
                $"TensorPrimitives.MultiplyAdd(d{j + 1}, {file.AsEntry(factor == "1" ? gamma : $"{factor} * {gamma}")}, {sum}, {result});"
            );
            sum = result;
        }

        return sum;
    }
}
