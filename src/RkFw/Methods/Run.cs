using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The state of one solve, and all that a method may do to it.</summary>
internal sealed class Run : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly List<IDisposable> _owned = [];
    private readonly Search? _search;

    public Run(IObjective objective, Region region, Method method, Stepping stepping)
    {
        Objective = objective;
        Region = region;
        Schedule = method.ScheduleFor(stepping);
        IsLazy = stepping.IsLazy;
        _search = method.RuleFor(stepping).Begin();
        Vertex = NewAtom();
        X = Iterates.For(objective, method.TakesSmallSteps ? region.Axes : null, CountGradient);
    }

    public IObjective Objective { get; }

    public Region Region { get; private set; }

    /// <summary>Where the run began. Setting it moves x there.</summary>
    public Decomposition Start
    {
        get => field ?? throw new InvalidOperationException("The run has no start yet.");
        set => X.Place(field = value);
    }

    public Schedule Schedule { get; }

    public bool IsLazy { get; }

    public bool Searches => _search is not null;

    /// <summary>What the oracle and the long parts of a step heed. On a cluster there is none, as all must stop at the same place.</summary>
    public Deadline Deadline
    {
        get => _workspace.Deadline;
        set => _workspace.Deadline = value;
    }

    public Iterate X { get; }

    /// <summary>The oracle's atom at x.</summary>
    public Atom Vertex { get; }

    /// <summary>∇f(x) · x.</summary>
    public double Level { get; private set; }

    /// <summary>∇f(x) · the oracle's atom.</summary>
    public double VertexLevel { get; private set; }

    public double Value { get; private set; }

    public double Gap { get; private set; }

    /// <summary>The gap that the solve aims for.</summary>
    public double Threshold { get; set; }

    public int Iteration { get; set; }

    public long GradientCalls { get; private set; }

    /// <summary>Gives the atoms of x, if the method keeps them.</summary>
    public Func<Decomposition>? Freeze { get; set; }

    /// <summary>Lets the method carry on in a larger region, if it can.</summary>
    public Func<Region, bool>? Follow { get; set; }

    /// <summary>Whether x is known to be in the region because every move so far had convex weights.</summary>
    public bool StayedInside { get; set; } = true;

    /// <summary>Whether the gap is lost in the rounding of the two terms that make it, so that a search has nothing to go by.</summary>
    public bool IsBeyondSearch => _search is not null && Level - VertexLevel <= 2e-16 * (Math.Abs(Level) + Math.Abs(VertexLevel));

    /// <summary>Whether the value and the gap come from x itself, and from an oracle at its most exact.</summary>
    public bool IsCertified => X.IsFresh && (Vertex.Slack == 0 || _workspace.Leeway == 0);

    /// <summary>A spare point for the far end of a segment.</summary>
    public Iterate Target => field ??= X.Sibling();

    public Atom NewAtom() => new(Objective.Dimension, _workspace);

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
        Evaluate();
        Measure(leeway: 0.01 * Gap);
    }

    /// <summary>Takes the gradient at a new x, and leaves the atom and the gap as they were.</summary>
    public void MeasureWithoutOracle()
    {
        Evaluate();
        Level = Differentiate(X);
    }

    /// <summary>Takes the value and the gradient at x, which need not be finite.</summary>
    public void Evaluate()
    {
        if (X.Evaluate())
            CountGradient();
    }

    /// <summary>Begins a new solve from x, whose gradient still holds, in a larger region. False if the method cannot.</summary>
    public bool TryEnlarge(Region region)
    {
        if (Follow?.Invoke(region) != true)
            return false;
        Region = region;
        Iteration = 0;
        GradientCalls = 0;
        return true;
    }

    public void ThrowIfCancelled() => Deadline.Cancellation.ThrowIfCancellationRequested();

    /// <inheritdoc cref="Deadline.AllowsMore"/>
    public bool AllowsMore() => Deadline.AllowsMore();

    /// <summary>Measures the same x again, within its simple bounds, with nothing cached and nothing approximate.</summary>
    public void Certify()
    {
        bool clamped = StayedInside && Clamp();
        if (IsCertified && !clamped)
            return;
        if (clamped || !X.IsFresh)
            X.Refresh();
        Measure(leeway: 0);
    }

    /// <summary>The gradient at another point. Under a search, that at x stands in for one that is not finite.</summary>
    public ReadOnlySpan<double> GradientAt(Iterate point)
    {
        CountGradient();
        point.Evaluate();
        if (Searches && !point.IsFinite)
            return X.Gradient;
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

    /// <summary>Moves to a point between two of the region under the schedule, else towards the second as far as the step rule says.</summary>
    public bool StepBetween(Iterate from, Iterate to, double gamma)
    {
        if (_search is not null)
            return StepTowards(to, gamma);
        X.Blend(from, to, gamma);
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

    public void Dispose()
    {
        _owned.ForEach(resource => resource.Dispose());
        X.Dispose();
        _workspace.Dispose();
    }

    private bool Clamp()
    {
        using var before = new Scratch(X.X.Length);
        X.X.CopyTo(before.Span);
        Region.Clamp(X.X);
        return !before.Span.SequenceEqual(X.X);
    }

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
        if (!(slope < 1e-3 * Math.Min(0, VertexLevel - Level)))
            return false;
        Target.Combine(stretches ? 0 : 1 - total, X, atoms, stretched);
        return Search(Target, slope) > 0;
    }

    private void Measure(double leeway)
    {
        _workspace.Leeway = leeway;
        Level = Differentiate(X);
        Value = X.ValueGiven(Level);
        VertexLevel = Oracle(X.Gradient, Vertex).Dot(X.Gradient);
        Gap = Math.Max(0, Level - VertexLevel + Vertex.Slack);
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
        string? cause = (Objective as LinearModel)?.Features.Matrix.DescribeNonFinite();
        return new($"The objective has a non-finite {what} at step {Iteration}{where}. {cause}".TrimEnd());
    }
}
