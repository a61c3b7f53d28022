namespace RkFw;

/// <summary>
/// Stands between every solver and the user, and alone decides an answer's value, gap and status. It takes nothing from a cache or
/// an inner iteration on trust, so a fault in those makes an answer slow or stalled, and never falsely converged.
/// </summary>
internal sealed class Audit(IObjective objective, Criterion criterion) : IDisposable
{
    /// <summary>Threads that each audit many small answers would queue for the pool.</summary>
    private const int MostOnStack = 64;

    private readonly DualBound? _dualBound = objective is LinearModel model ? new(model) : null;
    private double? _nullLoss;

    /// <summary>A linear model's scores at the last claim, with their offsets and free terms.</summary>
    public ReadOnlySpan<double> Scores => _dualBound!.Scores;

    /// <param name="claim">The solver's answer.</param>
    /// <param name="region">The user's region.</param>
    /// <param name="deadline">What a test of membership by the oracle must honour.</param>
    /// <param name="oracle">The region's oracle, at its most exact.</param>
    /// <exception cref="NotFiniteNumberException">The loss overflows at the claim.</exception>
    public Verdict Judge(Claim claim, Region region, Deadline deadline, LinearOracle oracle)
    {
        double[] x = claim.Point.X;
        bool needsRoom = claim.OwnValue is null;
        using var scratch = new Scratch(needsRoom && x.Length > MostOnStack ? x.Length : 0);
        var gradient =
            !needsRoom ? claim.Gradient
            : x.Length > MostOnStack ? scratch.Span
            : stackalloc double[x.Length];
        var (value, slack) = _dualBound?.Evaluate(claim, region.AxesAt(1), gradient) ?? (Evaluate(claim, gradient), 0);

        var vertex = double.IsFinite(slack) && !gradient.SequenceEqual(claim.Gradient) ? oracle(gradient) : claim.Vertex;
        double penalty = region.Penalty?.ValueAt(x) ?? 0,
            atX = Vectors.Dot(gradient, x),
            atVertex = vertex.Dot(gradient),
            gap = Math.Max(0, atX + penalty - (atVertex + vertex.Cost) + vertex.Slack) + slack;
        value += penalty;

        // Estimated entries count at their worst. Where that spoils the gap, it is taken again from exact ones.
        if (double.IsFinite(slack) && gap > criterion.AllowedGap(value) && claim.Dual is { IsWhole: false } dual)
        {
            dual.ComputeRest();
            return Judge(claim, region, deadline, oracle);
        }

        // A loss that cannot be negative is at most its own value above the least. The other methods report the paper's gap.
        if (
            objective is INonNegative { IsNonNegative: true }
            && (criterion is { IsStrict: true, Success: Status.Converged } || !double.IsFinite(gap))
        )
        {
            gap = double.MinNumber(gap, value);
        }

        var verdict = new Verdict(claim.Ending, value, claim.Ending == Status.Unbounded ? double.PositiveInfinity : gap)
        {
            Reach = vertex.IsAtExtent ? ReachOf(claim, region.Penalty, value, gap) : double.PositiveInfinity,
            Multiplier = MultiplierOf(region, gradient, atVertex),
        };
        if (claim.Ending == Status.NotConvex)
            return verdict;
        if (!IsInside(claim, region, deadline))
            return verdict with { Status = Status.OutsideRegion };
        if (claim.Ending == Status.Unbounded)
            return verdict;

        // A solve that a limit cut short might have gone much further, so it must meet the goal that no constant in f loosens.
        bool isCutShort = claim.Ending is not (Status.Converged or Status.Stalled),
            meetsTolerance = gap <= criterion.AllowedGap(value),
            hasConverged = meetsTolerance && !(criterion.IsStrict && isCutShort && gap > criterion.GoalFromTerms(atX, atVertex));
        if (!hasConverged && criterion is { IsStrict: true, Tolerance: > 0 } && !criterion.IsBlownUp(value, x))
        {
            hasConverged =
                IsNegligible(value)
                || (
                    (meetsTolerance || !isCutShort)
                    && slack <= criterion.AllowedGap(value)
                    && IsAtRoundingFloor(claim, region, value, oracle)
                );
        }

        var failure = isCutShort ? claim.Ending : Status.Stalled;
        return verdict with { Status = hasConverged ? criterion.Success : failure };
    }

    public void Dispose() => _dualBound?.Dispose();

    /// <summary>Where the region has no cheap test, convex weights are proof enough.</summary>
    private static bool IsInside(Claim claim, Region region, Deadline deadline) =>
        claim.IsConvexCombination
            ? !region.HasCheapMembershipTest || region.Contains(claim.Point) != false
            : Membership.Contains(region, claim.Point, deadline with { Limit = null }, thorough: true) == true;

    /// <summary>Without limits, the oracle's atom has already found the gradient's dual norm.</summary>
    private static double? MultiplierOf(Region region, ReadOnlySpan<double> gradient, double gradientDotVertex)
    {
        if (region is not INormBall ball)
            return null;
        return ball.Radius > 0 && region.Bounds is null ? Math.Abs(gradientDotVertex) / ball.Radius : ball.Multiplier(gradient);
    }

    /// <summary>How far from x the gap holds, when the oracle was stopped by its extent. It holds everywhere if no point beyond can be lower.</summary>
    private double ReachOf(Claim claim, Penalty? penalty, double value, double gap)
    {
        double[] x = claim.Point.X;
        double reach = claim.Extent - (penalty?.Ball.NormOf(x) ?? Vectors.LargestMagnitude(x));

        // Beyond the extent, a penalty alone is larger than the value.
        bool isBoundedBelow =
            objective is INonNegative { IsNonNegative: true } && (gap >= value || penalty?.Lambda * claim.Extent >= value);

        // At t times the reach, a ridge ρ adds ρ(t × reach)²/2, which outgrows t gaps.
        bool isStronglyConvex = penalty is null && (objective as LinearModel)?.Ridge * reach * reach >= gap;
        return isBoundedBelow || isStronglyConvex ? double.PositiveInfinity : reach;
    }

    private double Evaluate(Claim claim, Span<double> gradient)
    {
        if (objective is GramModel gram)
            return gram.PreciseValue(claim.Point.X, Differentiate(claim.Point.X, gradient));
        return claim.OwnValue ?? Differentiate(claim.Point.X, gradient);
    }

    private double Differentiate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        return objective.Evaluate(x, gradient);
    }

    /// <summary>Whether a loss that cannot be negative is below the tolerance times that of the model with no features, or is all rounding.</summary>
    private bool IsNegligible(double value) =>
        objective is INonNegative { IsNonNegative: true } loss
        && (value <= criterion.Tolerance * ((_nullLoss ??= loss.NullLoss) ?? criterion.Reference) || value <= _dualBound?.LossOfRounding());

    private bool IsAtRoundingFloor(Claim claim, Region region, double value, LinearOracle oracle)
    {
        var floor = _dualBound is null
            ? new RoundingFloor(claim.Point.X, (x, gradient) => Differentiate(x, gradient))
            : _dualBound.MeasureRounding(claim);
        if (region.UsesExtent && objective is Quadratic && floor.HidesValue(value, criterion.Tolerance))
            return false;
        return floor.ExplainsGap(oracle, region.Penalty?.ValueAt(claim.Point.X) ?? 0, criterion.AllowedGap(value), criterion.Tolerance);
    }
}

/// <summary>Returns a point of the region with the least gradient · s. It may be overwritten by the next call.</summary>
/// <param name="gradient">The gradient.</param>
/// <param name="noise">Any <see cref="Workspace.GradientNoise"/>.</param>
internal delegate Atom LinearOracle(ReadOnlySpan<double> gradient, double[]? noise = null);
