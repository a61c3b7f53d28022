using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The state of one solve, and all that a method may do to it.</summary>
internal sealed class Run : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly List<IDisposable> _owned = [];

    private Iterate? _trial,
        _target;

    public Run(IObjective objective, Region region, Method method, StepOptions options)
    {
        Objective = objective;
        Region = region;
        if (method.TakesSmallSteps)
            region.RequireCompact($"The method {method.Name}");
        IsNonConvex = options.IsNonConvex || objective is GromovWasserstein;
        if (IsNonConvex)
        {
            region.RequireCompact("A solve that is not convex");
            options = options.Rule is { IsSchedule: true }
                ? throw new ArgumentException(
                    "A solve that is not convex must descend, which a schedule does not. Leave StepRule unset.",
                    nameof(options)
                )
                : options with
                {
                    Rule = options.Rule ?? StepRule.LineSearch,
                };
        }

        Schedule = method.ScheduleFor(options);
        IsLazy = options.IsLazy;
        IsCorrective = !method.TakesSmallSteps;
        Moves = new(this, method.RuleFor(options).Begin(this));
        Vertex = NewAtom();
        X = Iterates.For(objective, method.TakesSmallSteps && region.Bounds is null ? region.Axes : null, CountGradient);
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

    public bool IsCorrective { get; }

    /// <summary>Whether only a stationary point is sought, by steps that never rise.</summary>
    public bool IsNonConvex { get; }

    /// <summary>Whether f may really curve down, as a linear model never does, whatever the options say.</summary>
    public bool MayCurveDown => IsNonConvex && Objective is not (LinearModel or GramModel or MatrixCompletion);

    public Moves Moves { get; }

    /// <summary>What the oracle and the long parts of a step honour. On a cluster there is none, as all must stop at the same place.</summary>
    public Deadline Deadline
    {
        get => _workspace.Deadline;
        set => _workspace.Deadline = value;
    }

    public Iterate X { get; }

    /// <summary>The oracle's atom at x.</summary>
    public Atom Vertex { get; }

    /// <summary>∇f(x) · x.</summary>
    public double GradientDotX { get; private set; }

    /// <summary>∇f(x) · the oracle's atom.</summary>
    public double GradientDotVertex { get; private set; }

    /// <summary>f(x), with any penalty.</summary>
    public double Value { get; private set; }

    /// <inheritdoc cref="Workspace.Extent"/>
    public double Extent => _workspace.Extent;

    public double Gap { get; private set; }

    /// <summary>The gap that the solve aims for.</summary>
    public double Threshold { get; set; }

    /// <summary>The solve's tolerances, for a correction that must know what gap would do at another value.</summary>
    public (double Absolute, double Relative) Tolerances { get; init; }

    /// <summary>On a path, a linear model's answer from before the start.</summary>
    public (double[] X, double[] FreeTerms)? Earlier { get; init; }

    public int Iteration { get; set; }

    public long GradientCalls { get; private set; }

    /// <summary>Whether x is known to be in the region because every move so far had convex weights.</summary>
    public bool StayedInside { get; set; } = true;

    /// <summary>Whether the last step solved a well-conditioned problem whole, so that no valley can hide beyond the gap's reach.</summary>
    public bool WasStepExact { get; set; }

    /// <summary>Whether the gap is lost in the rounding of the two terms that make it, so that a line search has nothing to go by. A correction can also close an oracle's slack.</summary>
    public bool IsGapLostInRounding =>
        Moves.HasLineSearch && (IsCorrective ? Gap : Descent) <= 2e-16 * (Math.Abs(GradientDotX) + Math.Abs(GradientDotVertex));

    /// <summary>Whether the value and the gap come from x itself, and from an oracle at its most exact.</summary>
    public bool IsCertified => X.IsFresh && (Vertex.Slack == 0 || _workspace.OracleTolerance == 0);

    /// <summary>For a loss that cannot be negative, that of the model with no features. Null for any other objective.</summary>
    public double? NullLoss =>
        field ??=
            Objective is not INonNegative { IsNonNegative: true } loss ? null
            : Vectors.CountNonZero(X.X) == 0 ? Value
            : loss.NullLoss ?? Value;

    /// <summary>A bound on the rounding of a value near 0. Only a linear model, which sums rows that do not cancel, is known to have one. Without convexity, slopes cannot excuse a rise.</summary>
    public double ValueNoise =>
        MayCurveDown ? 1e-14 * (Math.Abs(Value) + Math.Abs(GradientDotX))
        : X is LinearIterate ? 1e-12 * (NullLoss ?? 0)
        : double.PositiveInfinity;

    /// <summary>How much the linear model of f, with any penalty, falls from x to the oracle's atom.</summary>
    private double Descent { get; set; }

    /// <summary>A spare point for the far end of a segment.</summary>
    public Iterate Target => _target ??= X.Sibling();

    public Atom NewAtom() => new(Objective.Dimension, _workspace);

    /// <summary>The origin of a ball, or else a point that the region picks.</summary>
    public Atom DefaultStart()
    {
        var atom = NewAtom();
        Region.Start(atom);
        return atom;
    }

    /// <summary>f at the default start, which need not be finite.</summary>
    public double ValueAtDefaultStart()
    {
        Target.Place(new Decomposition(Mixture.Of(DefaultStart())));
        Target.Evaluate();
        CountGradient();
        return Target.IsFinite ? Target.Value + PenaltyAt(Target.X) : double.NaN;
    }

    /// <summary>f at x + t(target − x), which need not be finite.</summary>
    public double ValueTowards(Iterate target, double t)
    {
        _trial ??= X.Sibling();
        _trial.Blend(X, target, t);
        _trial.Evaluate();
        CountGradient();
        return _trial.Value;
    }

    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    public double PenaltyAt(ReadOnlySpan<double> x) => Region.Penalty?.ValueAt(x) ?? 0;

    public double AllowedGap(double value) => Tolerances.Absolute + Tolerances.Relative * Math.Abs(value);

    public void CountGradient() => GradientCalls++;

    /// <summary>Takes the gradient, the atom and the gap at a new x.</summary>
    public void Measure()
    {
        Evaluate();
        Measure(oracleTolerance: 0.01 * Gap);
    }

    /// <summary>Takes the gradient at a new x, and leaves the atom and the gap as they were.</summary>
    public void MeasureWithoutOracle()
    {
        Evaluate();
        GradientDotX = Differentiate(X);
    }

    /// <summary>Takes the value and the gradient at x, which need not be finite.</summary>
    public void Evaluate()
    {
        if (X.Evaluate())
            CountGradient();
    }

    /// <summary>Begins a new solve from x, whose gradient still holds, in a larger region.</summary>
    public void Enlarge(Region region)
    {
        Region = region;
        Iteration = 0;
        GradientCalls = 0;
    }

    public void ThrowIfCancelled() => Deadline.Cancellation.ThrowIfCancellationRequested();

    /// <inheritdoc cref="Deadline.AllowsMore"/>
    public bool AllowsMore() => Deadline.AllowsMore();

    /// <summary>Measures the same x again, within its simple bounds, with nothing cached and nothing approximate.</summary>
    public void Certify()
    {
        bool clamped = StayedInside && Region.Clamp(X.X);
        if (IsCertified && !clamped)
            return;
        if (clamped || !X.IsFresh)
            X.Refresh();
        Measure(oracleTolerance: 0);
    }

    /// <summary>Measures the same x again from nothing but x, with every entry of the gradient exact.</summary>
    public void Recompute()
    {
        X.Refresh();
        X.Evaluate();
        (X as LinearIterate)?.CompleteGradient();
        Measure(oracleTolerance: 0);
    }

    /// <summary>The oracle at its most exact.</summary>
    public Atom ExactOracle(ReadOnlySpan<double> gradient, Atom atom, double[]? noise = null)
    {
        double oracleTolerance = _workspace.OracleTolerance;
        (_workspace.OracleTolerance, _workspace.GradientNoise) = (0, noise);
        Oracle(gradient, atom);
        (_workspace.OracleTolerance, _workspace.GradientNoise) = (oracleTolerance, null);
        return atom;
    }

    /// <summary>The gradient at another point. Under a line search, that at x stands in for one that is not finite.</summary>
    public ReadOnlySpan<double> GradientAt(Iterate point)
    {
        CountGradient();
        point.Evaluate();
        if (Moves.HasLineSearch && !point.IsFinite)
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

    public void Dispose()
    {
        _owned.ForEach(resource => resource.Dispose());
        X.Dispose();
        _workspace.Dispose();
    }

    private void Measure(double oracleTolerance)
    {
        _workspace.OracleTolerance = oracleTolerance;
        GradientDotX = Differentiate(X);
        double penalty = PenaltyAt(X.X);
        Value = X.ValueGiven(GradientDotX) + penalty;
        if (Region.UsesExtent)
        {
            _workspace.Extent = Region.Penalty?.ExtentAround(X.X, Objective is INonNegative { IsNonNegative: true } ? Value : null)
                ?? Region.FarFrom(X.X);
        }

        GradientDotVertex = Oracle(X.Gradient, Vertex).Dot(X.Gradient);
        Descent = GradientDotX + penalty - (GradientDotVertex + Vertex.Cost);
        Gap = Math.Max(0, Descent + Vertex.Slack);
        if (!double.IsFinite(Value) || !double.IsFinite(Gap))
            throw NonFinite(double.IsFinite(Value) ? "gap" : "value", "");
    }

    /// <summary>Evaluates a point and returns ∇f · x, which is finite only if all of the gradient is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Differentiate(Iterate point)
    {
        point.Evaluate();
        double gradientDotX = Vectors.Dot(point.Gradient, point.X);
        return double.IsFinite(gradientDotX)
            ? gradientDotX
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
