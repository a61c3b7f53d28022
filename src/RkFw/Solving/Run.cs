using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The state of one solve, and all that a method may do to it.</summary>
internal sealed class Run : IDisposable
{
    private readonly IObjective _objective;
    private readonly Workspace _workspace = new();
    private readonly List<IDisposable> _owned = [];
    private readonly Search? _search;
    private double _vertexLevel;

    public Run(IObjective objective, IRegion region, Method method, SolveOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (_objective, Cancellation) = (objective, cancellation);
        Region =
            objective is not MatrixCompletion completion ? Region.Of(region)
            : region is NuclearBall ball ? ball.On(completion.Pattern)
            : throw new ArgumentException($"A matrix completion needs a NuclearBall, not a {region.GetType().Name}.", nameof(region));
        Region.Check(Require.AtLeast(objective.Dimension, 1));
        Schedule = method.ScheduleFor(options);
        _search = method.RuleFor(options).Begin();
        Start = Start.Of(objective, region, Region, options);
        Vertex = NewAtom();
        X = objective switch
        {
            MatrixCompletion matrix => new CompletionIterate(matrix),
            IQuadraticForm form => new QuadraticIterate(objective, form),
            LeastSquares model when Region.Axes is { } axes && method is not Corrective => new QuadraticIterate(
                model,
                Own(new GramCache(model, axes))
            ),
            LinearModel model => new LinearIterate(model),
            _ => new GeneralIterate(objective, CountGradient),
        };
        Start.Place(X);
    }

    public Region Region { get; }

    public Start Start { get; }

    public Schedule Schedule { get; }

    public CancellationToken Cancellation { get; }

    public Iterate X { get; }

    /// <summary>The oracle's atom at x.</summary>
    public Atom Vertex { get; }

    /// <summary>∇f(x) · x.</summary>
    public double Level { get; private set; }

    public double Value { get; private set; }

    public double Gap { get; private set; }

    /// <summary>The gap at which the solve has converged.</summary>
    public double Threshold { get; set; }

    public int Iteration { get; set; }

    public long GradientCalls { get; private set; }

    /// <summary>The atoms of x, if the method keeps them.</summary>
    public ActiveSet? ActiveSet { get; set; }

    /// <summary>Whether x is known to be in the region because every move so far had convex weights.</summary>
    public bool StayedInside { get; set; } = true;

    /// <summary>Whether the gap is lost in the rounding of the two terms that make it, so that a search has nothing to go by.</summary>
    public bool IsBeyondSearch => _search is not null && Level - _vertexLevel <= 2e-16 * (Math.Abs(Level) + Math.Abs(_vertexLevel));

    /// <summary>Whether the value and the gap come from x itself, and from an oracle at its most exact.</summary>
    public bool IsCertified => X.IsFresh && (Vertex.Slack == 0 || _workspace.Leeway == 0);

    /// <summary>A spare point for the far end of a segment.</summary>
    public Iterate Target => field ??= X.Sibling();

    public Atom NewAtom() => new(_objective.Dimension, _workspace);

    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    public void CountGradient() => GradientCalls++;

    /// <summary>Takes the gradient, the atom and the gap at a new x.</summary>
    public void Measure()
    {
        CountGradient();
        Measure(leeway: 0.01 * Gap);
    }

    /// <summary>Measures the same x again, with nothing cached and nothing approximate.</summary>
    public void Certify()
    {
        if (IsCertified)
            return;
        X.Refresh();
        Measure(leeway: 0);
    }

    /// <summary>The gradient at another point.</summary>
    public ReadOnlySpan<double> GradientAt(Iterate point)
    {
        CountGradient();
        Differentiate(point);
        return point.Gradient;
    }

    public Atom Oracle(ReadOnlySpan<double> gradient, Atom atom)
    {
        atom.Clear();
        Region.Solve(gradient, atom);
        return atom;
    }

    /// <summary>Steps towards an atom: by γ under the schedule, else as far as the step rule says.</summary>
    public bool StepTowards(Atom atom, double gamma) => StepTowards([atom], [gamma]);

    /// <summary>Steps to x + Σ wⱼ(sⱼ − x) under the schedule, else along that direction as far as the step rule says.</summary>
    public bool StepTowards(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        if (_search is not null)
            return SearchTowards(atoms, weights) || SearchTowards([Vertex], [1]);
        X.Combine(Convex.Remainder(weights), X, atoms, weights);
        return true;
    }

    /// <summary>Steps towards a point of the region: by γ under the schedule, else as far as the step rule says.</summary>
    public bool StepTowards(Iterate target, double gamma)
    {
        if (_search is not null)
            return Search(target, Vectors.Dot(X.Gradient, target.X) - Level) > 0 || SearchTowards([Vertex], [1]);
        X.Blend(X, target, gamma);
        return true;
    }

    /// <summary>Moves x along the segment to a target, given the slope of f along it, and returns the share of it covered.</summary>
    public double Search(Iterate target, double slope)
    {
        double t = slope < 0 ? _search!(X, target, slope) : 0;
        if (t > 0)
            X.Blend(X, target, t);
        return t;
    }

    public void Dispose() => _owned.ForEach(resource => resource.Dispose());

    private bool SearchTowards(ReadOnlySpan<Atom> atoms, ReadOnlySpan<double> weights)
    {
        // Convex weights can be stretched until x has none left. Others go no further than scheduled.
        Span<double> stretched = stackalloc double[weights.Length];
        double total = 0,
            slope = 0;
        foreach (double weight in weights)
            total += weight;
        bool stretches = total > 0 && Convex.Holds(weights, 0);
        for (int j = 0; j < weights.Length; j++)
        {
            stretched[j] = stretches ? weights[j] / total : weights[j];
            slope += stretched[j] * (atoms[j].Dot(X.Gradient) - Level);
        }

        // x can settle where a direction is all but level, and would then crawl along it for thousands of steps.
        if (!(slope < 1e-3 * Math.Min(0, _vertexLevel - Level)))
            return false;
        Target.Combine(stretches ? 0 : 1 - total, X, atoms, stretched);
        return Search(Target, slope) > 0;
    }

    private void Measure(double leeway)
    {
        _workspace.Leeway = leeway;
        Level = Differentiate(X);
        Value = X.ValueGiven(Level);
        _vertexLevel = Oracle(X.Gradient, Vertex).Dot(X.Gradient);
        Gap = Math.Max(0, Level - _vertexLevel + Vertex.Slack);
        if (!double.IsFinite(Value) || !double.IsFinite(Gap))
            throw NonFinite(double.IsFinite(Value) ? "gap" : "value", "");
    }

    /// <summary>Evaluates a point and returns ∇f · x, which is finite only if all of the gradient is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Differentiate(Iterate point)
    {
        point.Evaluate();
        double level = Vectors.Dot(point.Gradient, point.X);
        return double.IsFinite(level)
            ? level
            : throw (
                Vectors.IndexOfNonFinite(point.Gradient) is >= 0 and int at
                    ? NonFinite("gradient", $", in entry {at}")
                    : NonFinite("gap", "")
            );
    }

    private NotFiniteNumberException NonFinite(string what, string where)
    {
        string? cause = (_objective as LinearModel)?.Features.Matrix.DescribeNonFinite();
        return new($"The objective has a non-finite {what} at step {Iteration}{where}. {cause}".TrimEnd());
    }
}
