using System.Globalization;

namespace RkFw.Generator;

/// <summary>What the kernels of tableaux and of recurrences have in common, on doubles or on any floating-point type.</summary>
internal sealed record KernelFile(Target Target, SchemeName Name, bool IsGeneric)
{
    /// <summary>The one name that a kernel's file brings into the schemes' namespace.</summary>
    public const string Alias = "TensorPrimitives";

    /// <summary>The type of a vector's entries.</summary>
    public string Entry => IsGeneric ? "T" : "double";

    /// <summary>Weights are worked out in doubles, and rounded once.</summary>
    public string AsEntry(string weight) => IsGeneric ? $"T.CreateTruncating<double>({weight})" : weight;

    /// <summary>Begins the file, and opens the class.</summary>
    public CodeWriter Open()
    {
        var code = new CodeWriter(Target.Namespace);
        code.WriteLine("using global::System;");
        code.WriteLine($"using {Alias} = global::System.Numerics.Tensors.TensorPrimitives;");
        code.Blank();
        if (IsGeneric)
        {
            code.WriteLine($"/// <summary><see cref=\"{Name.Kernel}\"/> on floats, or on any other floating-point type.</summary>");
            code.WriteLine($"{Target.Access} static class {Name.Kernel}<T> where T : global::System.Numerics.IFloatingPointIeee754<T>");
        }
        else
        {
            code.WriteLine(
                $"/// <summary>One step of <see cref=\"{Name.Type}\"/> on the caller's spans, with no allocation, no delegate and no thread.</summary>"
            );
            code.WriteLine($"{Target.Access} static class {Name.Kernel}");
        }

        code.Open();
        return code;
    }

    /// <summary>Writes the method that gives the length of so many vectors.</summary>
    public static void WriteLength(CodeWriter code, string method, string what, int vectors)
    {
        code.WriteLine($"/// <summary>How many entries of {what} a step needs, for an x of length n.</summary>");
        code.WriteLine($"public static int {method}(int n)");
        code.Open();
        code.WriteLine("global::System.ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);");
        code.WriteLine($"return checked({vectors} * n);");
        code.Shut();
        code.Blank();
    }

    /// <summary>Writes the step's docs and signature, opens it, and checks its arguments.</summary>
    /// <param name="code">Where to write.</param>
    /// <param name="summary">What the step does.</param>
    /// <param name="returns">What it returns.</param>
    /// <param name="claims">What was proved of it.</param>
    public void OpenStep(CodeWriter code, string summary, string returns, Claims claims)
    {
        string risk = claims.FeasibleFrom is { } from
            ? $"From {from.ToString(CultureInfo.InvariantCulture)} on, x stays in the region. A lower k follows the same recurrence, but x can then leave it, and the gap proves nothing there."
            : $"This scheme is {(Name.IsRecurrence ? "not proved" : "never")} feasible: at any k, x can leave the region, and the gap proves nothing there.";
        code.WriteLine($"/// <summary>{summary}</summary>");
        code.WriteLine("/// <param name=\"problem\">The gradient and the oracle.</param>");
        code.WriteLine("/// <param name=\"x\">A point of the region, which is moved.</param>");
        if (Name.IsRecurrence)
            code.WriteLine("/// <param name=\"memory\">What <see cref=\"Start\"/> and the steps since have written.</param>");
        code.WriteLine(
            "/// <param name=\"scratch\">At least <see cref=\"ScratchLength\"/> entries. They keep nothing between steps.</param>"
        );
        code.WriteLine($"/// <param name=\"k\">The schedule's index. {risk}</param>");
        code.WriteLine("/// <param name=\"c\">The schedule's constant. Only the default is certified.</param>");
        code.WriteLine($"/// <returns>{returns}</returns>");
        code.WriteLine(
            "/// <exception cref=\"global::System.ArgumentException\">A length is wrong, the spans overlap, or c or c + k is not positive. Nothing was written.</exception>"
        );

        string memory = Name.IsRecurrence ? $"Span<{Entry}> memory, " : "";
        code.WriteLine(
            $"public static {Entry} Step<TProblem>(ref TProblem problem, Span<{Entry}> x, {memory}Span<{Entry}> scratch, double k, "
                + $"double c = {Literals.Number(claims.StepConstant)})"
        );
        code.WriteLine(
            $"    where TProblem : global::RkFw.IProblem{(IsGeneric ? "<T>" : "")}{(Target.AllowsRefStructs ? ", allows ref struct" : "")}"
        );
        code.Open();
        WriteChecks(code);
    }

    public static void WriteMemoryCheck(CodeWriter code, string otherFault = "")
    {
        code.WriteLine($"if (memory.Length < MemoryLength(n) || memory.Overlaps(x){otherFault})");
        code.WriteLine(
            "    throw new global::System.ArgumentException(\"memory needs MemoryLength(x.Length) entries of its own.\", nameof(memory));"
        );
    }

    private void WriteChecks(CodeWriter code)
    {
        code.WriteLine("int n = x.Length;");
        code.WriteLine("if (scratch.Length < ScratchLength(n) || scratch.Overlaps(x))");
        code.WriteLine(
            "    throw new global::System.ArgumentException(\"scratch needs ScratchLength(x.Length) entries that are no part of x.\", nameof(scratch));"
        );
        if (Name.IsRecurrence)
            WriteMemoryCheck(code, " || memory.Overlaps(scratch)");
        code.WriteLine("if (!(c > 0 && c + k > 0 && c + k < double.PositiveInfinity))");
        code.WriteLine(
            "    throw new global::System.ArgumentOutOfRangeException(c > 0 ? nameof(k) : nameof(c), \"c and c + k must be positive and finite.\");"
        );
        code.Blank();
    }
}
