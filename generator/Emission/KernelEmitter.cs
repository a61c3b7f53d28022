using System.Globalization;

namespace RkFw.Generator;

/// <summary>Writes a scheme's kernel: the Runge-Kutta stages unrolled on spans, with one line for each coefficient that is not 0.</summary>
internal static class KernelEmitter
{
    /// <summary>The one name that the kernel's file brings into the schemes' namespace.</summary>
    public const string Alias = "TensorPrimitives";

    public static string Emit(Target target, SchemeName name, Verdict verdict)
    {
        var tableau = verdict.Used;
        using var code = new CodeWriter(target.Namespace);
        code.WriteLine("using global::System;");
        code.WriteLine($"using {Alias} = global::System.Numerics.Tensors.TensorPrimitives;");
        code.Blank();
        code.WriteLine(
            $"/// <summary>One step of <see cref=\"{name.Type}\"/> on the caller's spans, with no allocation, no delegate and no thread.</summary>"
        );
        code.WriteLine($"public static class {name.Kernel}");
        code.Open();
        WriteScratchLength(code, tableau);
        code.Blank();
        WriteDocs(code, verdict);
        code.WriteLine(
            "public static double Step<TProblem>(ref TProblem problem, Span<double> x, Span<double> scratch, double k, "
                + $"double c = {Literals.Number(tableau.StepConstant)})"
        );
        code.WriteLine($"    where TProblem : global::RkFw.IProblem{(target.AllowsRefStructs ? ", allows ref struct" : "")}");
        code.Open();
        WriteChecks(code);
        WriteStages(code, tableau);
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

    private static void WriteScratchLength(CodeWriter code, Tableau tableau)
    {
        code.WriteLine("/// <summary>How many entries of scratch a step needs, for an x of length n.</summary>");
        code.WriteLine("public static int ScratchLength(int n)");
        code.Open();
        code.WriteLine("global::System.ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);");
        code.WriteLine($"return checked({Vectors(tableau).Count} * n);");
        code.Shut();
    }

    private static void WriteDocs(CodeWriter code, Verdict verdict)
    {
        string risk = verdict.FeasibleFrom is { } from
            ? $"From {from.ToString(CultureInfo.InvariantCulture)} on, x stays in the region. A lower k follows the same recurrence, but x can then leave it, and the gap proves nothing there."
            : "This scheme is never feasible: at any k, x can leave the region, and the gap proves nothing there.";
        code.WriteLine("/// <summary>Takes one Runge-Kutta step along the Frank-Wolfe flow, with the step size c/(c + k).</summary>");
        code.WriteLine("/// <param name=\"problem\">The gradient and the oracle.</param>");
        code.WriteLine("/// <param name=\"x\">A point of the region, which is moved.</param>");
        code.WriteLine(
            "/// <param name=\"scratch\">At least <see cref=\"ScratchLength\"/> entries. They keep nothing between steps.</param>"
        );
        code.WriteLine($"/// <param name=\"k\">The schedule's index. {risk}</param>");
        code.WriteLine("/// <param name=\"c\">The schedule's constant. Only the default is certified.</param>");
        code.WriteLine("/// <returns>The gap at x before the step.</returns>");
        code.WriteLine(
            "/// <exception cref=\"global::System.ArgumentException\">A length is wrong, the spans overlap, or c or c + k is not positive. Nothing was written.</exception>"
        );
    }

    private static void WriteChecks(CodeWriter code)
    {
        code.WriteLine("int n = x.Length;");
        code.WriteLine("if (scratch.Length < ScratchLength(n) || scratch.Overlaps(x))");
        code.WriteLine(
            "    throw new global::System.ArgumentException(\"scratch needs ScratchLength(x.Length) entries that are no part of x.\", nameof(scratch));"
        );
        code.WriteLine("if (!(c > 0 && c + k > 0 && c + k < double.PositiveInfinity))");
        code.WriteLine(
            "    throw new global::System.ArgumentOutOfRangeException(c > 0 ? nameof(k) : nameof(c), \"c and c + k must be positive and finite.\");"
        );
        code.Blank();
    }

    private static void WriteStages(CodeWriter code, Tableau tableau)
    {
        var vectors = Vectors(tableau);
        for (int i = 0; i < vectors.Count; i++)
            code.WriteLine($"Span<double> {vectors[i]} = scratch.Slice({i} * n, n);");
        StepEmitter.WriteStepSizes(code, tableau);

        for (int i = 0; i < tableau.Stages; i++)
        {
            code.Blank();
            code.WriteLine(i == 0 ? "// Stage 1. Each stage's d is the oracle's vertex less the stage's point." : $"// Stage {i + 1}.");
            string point = WriteSum(code, tableau, tableau.A[i], "point");
            code.WriteLine($"problem.Gradient({point}, gradient);");
            code.WriteLine($"problem.Vertex(gradient, d{i + 1});");
            code.WriteLine($"TensorPrimitives.Subtract(d{i + 1}, {point}, d{i + 1});");
            if (i == 0)
                code.WriteLine("double gap = -TensorPrimitives.Dot<double>(gradient, d1);");
        }

        code.Blank();
        WriteSum(code, tableau, tableau.B, "x");
        code.WriteLine("return gap;");
    }

    /// <summary>Writes result ← x + Σ rowⱼγⱼdⱼ, and returns the name that holds it, which is x if the row is all 0.</summary>
    private static string WriteSum(CodeWriter code, Tableau tableau, Rational[] row, string result)
    {
        string sum = "x";
        for (int j = 0; j < row.Length; j++)
        {
            if (row[j].Sign == 0)
                continue;

            string factor = Literals.Number(row[j]),
                gamma = StepEmitter.Gamma(tableau, j);
            code.WriteLine($"TensorPrimitives.MultiplyAdd(d{j + 1}, {(factor == "1" ? gamma : $"{factor} * {gamma}")}, {sum}, {result});");
            sum = result;
        }

        return sum;
    }
}
