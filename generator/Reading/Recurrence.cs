namespace RkFw.Generator;

internal enum VectorKind
{
    Point,
    Gradient,
}

/// <summary>x, or something that a step remembers, names or needs on the way.</summary>
/// <param name="name">As in the file; null if the file does not name it.</param>
/// <param name="kind">What it holds.</param>
/// <param name="slot">Its place among the vectors of its kind. x and those that are remembered come first.</param>
/// <param name="isKept">Whether it is x or is remembered.</param>
internal sealed class Vector(string? name, VectorKind kind, int slot, bool isKept)
{
    public string? Name => name;

    public VectorKind Kind => kind;

    public int Slot => slot;

    public bool IsKept => isKept;
}

/// <summary>A constant times some coefficients that depend on k.</summary>
internal sealed record Product(Number Constant, IReadOnlyList<Expression> Factors);

/// <summary>A vector times a sum of products.</summary>
internal sealed record Term(Vector Vector, IReadOnlyList<Product> Weight)
{
    public double WeightAt(double c, double k) =>
        Weight.Sum(product => product.Factors.Aggregate(product.Constant.Approximation, (value, factor) => value * factor.At(c, k)));
}

/// <summary>One operation on vectors. A line of the step gives one or more.</summary>
/// <param name="Line">That line.</param>
/// <param name="Span">Where in it the operation stands.</param>
/// <param name="Target">What it writes.</param>
internal abstract record Instruction(JsonItem Line, Token Span, Vector Target)
{
    /// <summary>Those that it reads or writes.</summary>
    public IEnumerable<Vector> Vectors =>
        (
            this switch
            {
                TakeGradient call => [call.Point],
                AskOracle call => [call.Gradient],
                _ => ((Combine)this).Terms.Select(term => term.Vector),
            }
        ).Append(Target);
}

internal sealed record Combine(JsonItem Line, Token Span, Vector Target, IReadOnlyList<Term> Terms) : Instruction(Line, Span, Target);

/// <summary>Takes a gradient. It is at x if that is still as the step found it.</summary>
internal sealed record TakeGradient(JsonItem Line, Token Span, Vector Target, Vector Point, bool IsAtX) : Instruction(Line, Span, Target);

/// <summary>Asks the oracle. It is at x if it is given the gradient at x.</summary>
internal sealed record AskOracle(JsonItem Line, Token Span, Vector Target, Vector Gradient, TakeGradient? AtX)
    : Instruction(Line, Span, Target);

/// <summary>A method with memory, as the operations of one step.</summary>
internal sealed record Recurrence(
    Heading Heading,
    Rational StepConstant,
    IReadOnlyList<Vector> Vectors,
    IReadOnlyList<Instruction> Step,
    bool Approximated
)
{
    public const string X = "x",
        K = "k";

    /// <summary>The vectors that last from one step to the next, but for x.</summary>
    public IEnumerable<Vector> Remembered => Vectors.Skip(1).Where(vector => vector.IsKept);

    /// <summary>x and the remembered points.</summary>
    public IEnumerable<Vector> KeptPoints => Vectors.Where(vector => vector is { IsKept: true, Kind: VectorKind.Point });

    /// <summary>The step as a solve takes it, in which the last operation moves x.</summary>
    public IReadOnlyList<Instruction> StepOfASolve =>
        Step[Step.Count - 1] is var last && last is Combine && last.Target == Vectors[0]
            ? Step
            : [.. Step, new Combine(last.Line, last.Span, Vectors[0], [new(Vectors[0], [new(new(last.Span, 1), [])])])];

    public int Count(VectorKind kind) => Vectors.Count(vector => vector.Kind == kind);
}
