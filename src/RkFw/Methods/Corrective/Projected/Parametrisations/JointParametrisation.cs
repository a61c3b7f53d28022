namespace RkFw;

/// <summary>x together with the classes' intercepts, for a region that can project. The run's own x moves only at the end of a step.</summary>
internal sealed class JointParametrisation(Run run, JointSoftmax joint) : Parametrisation(run, joint)
{
    /// <summary>Bounds on the Newton steps that settle the intercepts, and on the products of each. Whatever is left falls to the iterate's own fit.</summary>
    private const int MostSteps = 30,
        MostProducts = 300;

    private readonly LinearIterate _x = (LinearIterate)run.X;
    private readonly double[] _slopes = new double[joint.Dimension];

    private (double[] X, double[] Intercepts) _earlier = run.Earlier
        ?? (new double[run.X.X.Length], MultinomialLoss.NullIntercepts((LinearModel)run.Objective));

    private ModelSolver? _solver;
    private double _value;

    /// <summary>Measuring the run's x costs as much as a whole Newton step here, so one step goes all the way.</summary>
    public override double Reduction => 1e-9;

    /// <summary>Whether time ran out while the gap was above the loss. The loss is then the better bound, and it needs no fitted intercepts.</summary>
    private bool IsCutShort => !Run.AllowsMore() && _solver!.Gap(Z, _slopes) > _value;

    public override ModelSolver IncludeVertex()
    {
        Z = joint.Join(_x.X, _x.Fit.Theta);

        return _solver = new(Run.Region, joint, Run.AllowsMore, free: _x.Model.Loss.Outputs);
    }

    public override double Begin(Span<double> slopes)
    {
        if (Run.Iteration == 0 && Predict() is { } predicted && Evaluate(predicted, slopes) is var value && value < Run.Value)
        {
            Z = predicted;
            return value;
        }

        return Evaluate(Z, slopes);
    }

    public override double Evaluate(ReadOnlySpan<double> z, Span<double> slopes)
    {
        Run.ThrowIfCancelled();
        Run.CountGradient();
        _value = joint.Evaluate(z, _slopes) + Run.PenaltyAt(z[.._x.X.Length]);
        _slopes.CopyTo(slopes);
        return _value;
    }

    public override void MoveCurvature(Span<double> slopes, double guess)
    {
        joint.Recentre(Z, slopes);
        slopes.CopyTo(_slopes);
    }

    public override void End()
    {
        bool isCutShort = !TrySettleIntercepts();
        _x.Place(Z.AsSpan(0, _x.X.Length));
        ((NewtonFit)_x.Fit).Suggest(joint.Intercepts(Z), isFinal: isCutShort);
    }

    public override Decomposition Decompose() => Z.Length == 0 ? Run.Start : Run.Region.DecomposeLater(_x.X);

    /// <summary>
    /// Carries the line through a path's last two answers on to the new radius; at first, that from the model with no features. Near a
    /// good fit all scores grow together, which Newton steps are slow to find. Null if the radius has not grown a little.
    /// </summary>
    private double[]? Predict()
    {
        if (Run.Region is not INormBall ball)
            return null;
        double[] x = [.. _earlier.X],
            intercepts = [.. _earlier.Intercepts];
        double share = (ball.Radius - ball.NormOf(x)) / (ball.NormOf(_x.X) - ball.NormOf(x));
        _earlier = ([.. _x.X], [.. _x.Fit.Theta]);
        if (share is not (> 1 and < 4))
            return null;
        Vectors.Lerp(x, _x.X, share, x);
        Vectors.Lerp(intercepts, _x.Fit.Theta, share, intercepts);
        for (int j = 0; j < x.Length; j++)
            x[j] = x[j] * _x.X[j] > 0 ? x[j] : 0;
        return Run.Region.NewProjection(x.Length)!.Project(x, Vectors.Filled(x.Length, 1)) ? joint.Join(x, intercepts) : null;
    }

    /// <summary>Takes Newton steps in the levels alone, so that the iterate finds them at their best and needs no Hessian. False if cut short.</summary>
    private bool TrySettleIntercepts()
    {
        var levels = new Face(Z.Length);
        for (int j = _x.X.Length; j < Z.Length; j++)
            levels.Add(j, 0);

        // Near the answer the gap needs fitted intercepts however late it is, so only IsCutShort ends this early.
        var solver = new FaceSolver(joint, levels, leastDamping: 1e-9, allowsMore: () => true);
        double[] diagonal = new double[Z.Length],
            step = new double[Z.Length];
        joint.Diagonal(diagonal);

        // The levels' curvatures sum to about what the slopes' sizes do.
        double rounding = NewtonFit.GradientRounding * Vectors.Sum(diagonal.AsSpan(_x.X.Length));
        for (int steps = 0; steps < MostSteps; steps++)
        {
            if (IsCutShort)
                return false;
            double gradient = Vectors.LargestMagnitude(_slopes.AsSpan(_x.X.Length)),
                precision = Math.Max(joint.Precision, rounding / gradient),
                enough = 0;
            solver.Solve(_slopes, diagonal, reach: double.PositiveInfinity, 0.1 * precision, ref enough, MostProducts, step);
            double size = Vectors.LargestMagnitude(step);

            if (!double.IsFinite(size))
                break;
            Vectors.AddScaled(Z, Math.Min(1, 1 / size), step);
            if (joint.Precision * gradient <= rounding)
                break;
            Evaluate(Z, _slopes);
        }

        return true;
    }
}
