namespace RkFw.Generator;

/// <summary>Writes a recurrence's lines: it names their vectors and coefficients in C#, and spells their weights.</summary>
internal sealed class StepNames
{
    /// <summary>The keywords of C#, and what generated steps name themselves.</summary>
    private const string Reserved =
        "abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else enum event "
        + "explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock long namespace new null "
        + "object operator out override params private protected public readonly ref return sbyte sealed short sizeof stackalloc static "
        + "string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while await "
        + "nameof c k n gap memory problem scratch state T TProblem TensorPrimitives MemoryLength ScratchLength";

    private readonly HashSet<string> _taken = [.. Reserved.Split(' ')];
    private readonly Dictionary<Vector, string> _vectors = [];
    private readonly Dictionary<string, string> _coefficients = [];
    private readonly CodeWriter _code;

    public StepNames(Recurrence recurrence, CodeWriter code)
    {
        _code = code;
        foreach (var vector in recurrence.Vectors.Where(vector => vector.Name is not null))
            _vectors[vector] = Unique(vector.Name!);
        foreach (var instruction in recurrence.Step.Where(instruction => instruction.Target.Name is null))
        {
            _vectors[instruction.Target] = Unique(
                instruction switch
                {
                    AskOracle => "vertex",
                    { Target.Kind: VectorKind.Gradient } => "gradient",
                    _ => "point",
                }
            );
        }
    }

    public string this[Vector vector] => _vectors[vector];

    /// <summary>Writes each line of the file as a comment, followed by its operations.</summary>
    public void WriteLines(IEnumerable<Instruction> step, Action<Instruction> write)
    {
        foreach (var line in step.GroupBy(instruction => instruction.Line.Token))
        {
            _code.Blank();
            _code.WriteLine($"// {Literals.Comment(line.First().Line.Text)}");
            foreach (var instruction in line)
                write(instruction);
        }
    }

    /// <summary>The weight as code. A local is written first for each coefficient that has none yet.</summary>
    public string WeightOf(Term term)
    {
        string sum = "";
        foreach (var product in term.Weight.OrderBy(product => product.Factors.Count))
        {
            var size = product.Constant.Value.Abs();
            List<string> factors = [.. product.Factors.Select(LocalFor)];
            if (size != 1 || factors.Count == 0)
                factors.Insert(0, Literals.Number(size));
            bool isNegative = product.Constant.Value.Sign < 0;
            sum += (sum.Length > 0 ? (isNegative ? " - " : " + ") : (isNegative ? "-" : "")) + string.Join(" * ", factors);
        }

        return sum.Length > 0 ? sum : "0";
    }

    /// <summary>The code of a coefficient, in parentheses if it binds less tightly than asked: 1 as a sum does, 2 as a product, 3 as a name.</summary>
    private static string Spell(Expression part, int binding)
    {
        (string Code, int Binding) spelt = part switch
        {
            Number number when Literals.Number(number.Value) is var text => (text, text.Contains('/') || number.Value.Sign < 0 ? 2 : 3),
            Negative negative => ($"-{Spell(negative.Operand, 3)}", 2),
            Call { Function: Call.Gamma } gamma => ($"c / (c + {Spell(gamma.Argument, 1)})", 2),
            Call root => ($"global::System.Math.Sqrt({Spell(root.Argument, 1)})", 3),
            Binary { Operator: '^' } power => ($"global::System.Math.Pow({Spell(power.Left, 1)}, {Spell(power.Right, 1)})", 3),
            Binary { Operator: '+' or '-' } sum => ($"{Spell(sum.Left, 1)} {sum.Operator} {Spell(sum.Right, 2)}", 1),
            Binary product => ($"{Spell(product.Left, 2)} {product.Operator} {Spell(product.Right, 3)}", 2),
            _ => (Recurrence.K, 3),
        };
        return spelt.Binding < binding ? $"({spelt.Code})" : spelt.Code;
    }

    private string LocalFor(Expression coefficient)
    {
        string formula = Spell(coefficient, 1);
        if (!_coefficients.TryGetValue(formula, out string? local))
        {
            _coefficients[formula] = local = Unique(coefficient is Call { Function: Call.Gamma } ? "gamma" : "share");
            _code.WriteLine($"double {local} = {formula};");
        }

        return local;
    }

    private string Unique(string name)
    {
        string free = name;
        for (int number = 2; !_taken.Add(free); number++)
            free = name + number;
        return free;
    }
}
