namespace RkFw.Generator;

/// <summary>Turns the lines of a file's step into operations on vectors, and reports what is malformed.</summary>
internal sealed class RecurrenceReader(Keys keys, Report report, OperationBudget budget)
{
    private readonly Constants _constants = new(keys, report, budget);
    private readonly List<Vector> _vectors = [];
    private readonly List<Instruction> _step = [];
    private JsonItem _line = keys[Keys.Step]!;

    private Vector X => _vectors[0];

    /// <summary>The recurrence, or null if the report has errors.</summary>
    public Recurrence? Read()
    {
        var (heading, stepConstant) = (keys.ReadHeading(report), _constants.StepConstant());
        Add(Recurrence.X, VectorKind.Point, isKept: true);
        Declare(Keys.Points, VectorKind.Point);
        Declare(Keys.Gradients, VectorKind.Gradient);
        foreach (var line in Strings(Keys.Step, Limits.Lines))
        {
            try
            {
                ReadLine(_line = line);
            }
            catch (FormulaException fault)
            {
                throw new RefusalException(
                    fault.Rule,
                    report.Inside(line.Token, fault.Span),
                    $"In {Report.Quote(line.Text)}, {fault.Message}."
                );
            }
        }

        if (!_step.Any(instruction => instruction.Target == X) || !_step.OfType<AskOracle>().Any())
        {
            report.Add(
                Rule.Line,
                keys[Keys.Step]!.Token,
                "A step must ask the oracle and assign to x, as \"x += gamma(k) * (oracle(gradient(x)) - x)\" does."
            );
        }
        return report.HasErrors ? null : new(heading, stepConstant, _vectors, _step, _constants.HasRounded);
    }

    private static string Describe(Operand operand) => operand is Sum sum ? Describe(sum.Kind) : "a number";

    private static string Describe(VectorKind kind) => kind == VectorKind.Point ? "a point" : "a gradient";

    private static FormulaException Mismatch(Expression part, string what) => new(Rule.Kind, part.Span, what);

    private IReadOnlyList<JsonItem> Strings(string key, int most)
    {
        if (keys[key] is not { } list)
            return [];
        if (!list.IsArray || list.Items.Any(item => item.Kind != JsonKind.String))
            throw new RefusalException(Rule.Key, list.Token, $"'{key}' has the wrong type. Write an array of strings.");
        return list.Items.Count <= most
            ? list.Items
            : throw new RefusalException(Rule.Limit, list.Token, $"'{key}' has {list.Items.Count} entries. Use at most {most}.");
    }

    private void Declare(string key, VectorKind kind)
    {
        foreach (var name in Strings(key, Limits.Remembered))
        {
            if (Names.Objection(name.Text, IsTaken) is { } objection)
                throw new RefusalException(Rule.Key, name.Token, objection);
            Add(name.Text, kind, isKept: true);
        }
    }

    private bool IsTaken(string name) => Find(name) is not null || _constants.Parameters.ContainsKey(name);

    private Vector? Find(string name) => _vectors.Find(vector => vector.Name == name);

    private Vector Add(string? name, VectorKind kind, bool isKept = false)
    {
        if (_vectors.Count == Limits.Vectors)
        {
            throw new RefusalException(
                Rule.Limit,
                _line.Token,
                $"The step needs more than {Limits.Vectors} vectors. Use fewer names and calls."
            );
        }
        _vectors.Add(new(name, kind, _vectors.Count(vector => vector.Kind == kind), isKept));
        return _vectors[_vectors.Count - 1];
    }

    private void ReadLine(JsonItem line)
    {
        var (name, formula) = new ExpressionParser(line.Text, Rule.Line).Assignment();
        var target = Find(name.Text);
        if (target is null && Names.Objection(name.Text, IsTaken) is not null)
            throw new FormulaException(Rule.Line, name.Span, $"{Report.Quote(name.Text)} cannot be assigned to. Choose another name");
        if (Evaluate(formula) is not Sum sum)
            throw Mismatch(formula, "the right side is a number. Assign a point or a gradient, and name constants under 'parameters'");
        if (target is not null && target.Kind != sum.Kind)
            throw Mismatch(formula, $"{Report.Quote(name.Text)} is {Describe(target.Kind)}, but is given {Describe(sum)}. Mend one side");

        // A call's result goes straight to its name. But a solve moves x by weights, and lends the gradient at x for one step only.
        bool isDirect = formula is Call && target != X && target is not { Kind: VectorKind.Gradient, IsKept: true };
        if (isDirect)
            _vectors.Remove(sum.Terms[0].Vector);
        target ??= Add(name.Text, sum.Kind);
        if (isDirect)
            _step[_step.Count - 1] = _step[_step.Count - 1] with { Target = target };
        else
            _step.Add(new Combine(line, name.Span.Through(formula.Span), target, sum.Terms));
    }

    private Operand Evaluate(Expression part) =>
        part switch
        {
            Number number => Scalar(number),
            Name { Text: Recurrence.K } => new Scalar(part),
            Name name when Find(name.Text) is { } vector => Sum.Of(vector),
            Name name => Scalar(
                _constants.Parameter(name)
                    ?? throw new FormulaException(
                        Rule.Line,
                        name.Span,
                        $"{Report.Quote(name.Text)} is not known. Assign to it first, or list it under 'points', 'gradients' or 'parameters'"
                    )
            ),
            Negative negative => Evaluate(negative.Operand) switch
            {
                Sum sum => Times(sum, new Number(part.Span, -1)),
                var operand => Scalar(negative with { Operand = ((Scalar)operand).Value }),
            },
            Call call => Apply(call, Evaluate(call.Argument)),
            Binary binary => Apply(binary, Evaluate(binary.Left), Evaluate(binary.Right)),
            _ => throw new InvalidOperationException(),
        };

    private Scalar Scalar(Expression operation)
    {
        var folded = _constants.Fold(operation);
        if (folded is Number number)
            _constants.Moderate(number);
        return new(folded);
    }

    private Operand Apply(Binary binary, Operand left, Operand right) =>
        (left, binary.Operator, right) switch
        {
            (Scalar a, _, Scalar b) => Scalar(binary with { Left = a.Value, Right = b.Value }),
            (Sum a, '+', Sum b) when a.Kind == b.Kind => a.Plus(b),
            (Sum a, '-', Sum b) when a.Kind == b.Kind => a.Plus(Times(b, new Number(binary.Span, -1))),
            (Scalar a, '*', Sum b) => Times(b, a.Value),
            (Sum a, '*', Scalar b) => Times(a, b.Value),
            (Sum a, '/', Scalar b) => Times(a, Scalar(binary with { Left = new Number(binary.Span, 1), Right = b.Value }).Value),
            (_, '+' or '-', _) => throw Mismatch(
                binary.Right,
                $"{Describe(right)} is added to {Describe(left)}. Add points to points, and gradients to gradients"
            ),
            _ => throw Mismatch(
                binary,
                $"'{binary.Operator}' joins {Describe(left)} and {Describe(right)}. A vector can only be multiplied or divided by a number"
            ),
        };

    private Operand Apply(Call call, Operand argument)
    {
        VectorKind? wanted = call.Function switch
        {
            Call.Gradient => VectorKind.Point,
            Call.Oracle => VectorKind.Gradient,
            _ => null,
        };
        if ((argument as Sum)?.Kind != wanted)
        {
            throw Mismatch(
                call.Argument,
                $"{call.Function} takes {(wanted is { } kind ? Describe(kind) : "a number")}, but is given {Describe(argument)}. Mend its argument"
            );
        }
        if (argument is not Sum sum)
            return Scalar(call with { Argument = ((Scalar)argument).Value });

        var given = sum.Alone ?? Add(null, sum.Kind);
        if (sum.Alone is null)
            _step.Add(new Combine(_line, call.Argument.Span, given, sum.Terms));
        var source = _step.FindLast(instruction => instruction.Target == given);
        _step.Add(
            wanted == VectorKind.Point
                ? new TakeGradient(_line, call.Span, Add(null, VectorKind.Gradient), given, IsAtX: given == X && source is null)
                : new AskOracle(
                    _line,
                    call.Span,
                    Add(null, VectorKind.Point),
                    given,
                    source is TakeGradient { IsAtX: true } atX ? atX : null
                )
        );
        return Sum.Of(_step[_step.Count - 1].Target);
    }

    private Sum Times(Sum sum, Expression factor)
    {
        Product Scale(Product product) =>
            factor is Number
                ? product with
                {
                    Constant = (Number)Scalar(new Binary(factor.Span, '*', factor, product.Constant)).Value,
                }
                : product with
                {
                    Factors = [factor, .. product.Factors],
                };
        return sum with { Terms = [.. sum.Terms.Select(term => term with { Weight = [.. term.Weight.Select(Scale)] })] };
    }
}
