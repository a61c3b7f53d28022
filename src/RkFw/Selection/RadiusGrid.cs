namespace RkFw;

/// <summary>The radii that cross-validation tries when it is given none, and when it has tried enough.</summary>
internal sealed class RadiusGrid(LinearModel model, Region given)
{
    /// <summary>Enough for columns whose scales differ by thirty orders of magnitude.</summary>
    private const int MostRadii = 400;

    private const int RisesToStop = 4;
    private const double Growth = 1.25;

    /// <summary>Where the best radius is known to be far off, only one in so many is tried, which triples it.</summary>
    private const int Stride = 5;

    /// <summary>With so many classes, the first radius is a whole step along the first atom.</summary>
    private const double ClassesAStep = 40;

    /// <summary>Near a fit that no radius binds, λ falls by orders of magnitude a step. This fall covers more than the rises above do elsewhere.</summary>
    private const double LambdaFallToStop = 4;

    /// <summary>The fall of λ over four radii, at its usual pace of a fifth each.</summary>
    private const double LambdaFallABatch = 2.5;

    /// <summary>The share of the loss of guessing at which glmnet too ends a path.</summary>
    private const double SlightLoss = 1e-3;

    /// <summary>The region of radius 1, without any limits, which might not fit in it.</summary>
    private readonly Region _unit = given.Axes is { Bounds: not null } axes ? new L1Ball(axes with { Bounds = null }) : given;

    private readonly double _curvature = TypicalCurvature(model);

    /// <summary>Radii that grow from a fraction of the short step along the first atom.</summary>
    /// <param name="fitted">The models to be fitted. Limits that keep a weight from 0 take up some of each one's radius.</param>
    /// <param name="scout">Finds how many of the radii are too small, if that is worth a path of its own.</param>
    public double[] Radii(LinearModel[] fitted, RadiusScout? scout)
    {
        double taken = fitted.Max(each => given.ForScales(each.Features.ScaleOfEntry).Axes?.LeastNorm() ?? 0),
            radius = FirstRadius();
        double[] all = new double[MostRadii];
        for (int i = 0; i < MostRadii; i++, radius *= Growth)
            all[i] = taken + radius;

        // Very many classes take a radius so many times larger before most of them have any weight.
        int tooSmall = Math.Max((int)Math.Log(model.Loss.Outputs / ClassesAStep, Growth), scout?.CountTooSmall(all) ?? 0);
        return [.. all.Where((_, i) => i >= tooSmall || (tooSmall - i) % Stride == 0)];
    }

    /// <summary>Whether larger radii have nothing more to show.</summary>
    public bool IsExhausted(List<ValidatedFit> fits, bool isInterior) =>
        HasSeparated(fits[^1]) || ((isInterior || HasOverfitted(fits) || HasLevelledOff(fits)) && !AwaitsSmallerColumns(fits[^1]));

    /// <summary>How many more radii are likely to come before rising losses end the cross-validation. Any past an interior answer cost next to nothing.</summary>
    public static int StillToTry(List<ValidatedFit> fits)
    {
        double fall = fits is [.., var before, var last] ? LambdaFall(before, last) : 1,
            atThisPace = fall > 1 ? Math.Log(LambdaFallABatch, fall) : RisesToStop;

        // While each radius is clearly better than the last, the least loss is some way off, and the rises come after it.
        bool isFalling = fits is [.., var higher, var lower] && lower.Loss < higher.Loss - lower.StandardError;
        int most = isFalling ? 2 * RisesToStop : RisesToStop - ClearRises(fits);
        return Math.Max(1, (int)double.MinNumber(most, double.IsFinite(fall) ? atThisPace : 1));
    }

    /// <summary>Huber's loss with a small δ bends only near its kink. Its mean is then δ times the typical residual, and its slope turns over that.</summary>
    private static double TypicalCurvature(LinearModel model)
    {
        if (model.Loss is not HuberLoss { Kink: not null, ScoreScale: var delta })
            return model.Loss.TypicalCurvature;
        double meanLoss = ((INonNegative)model).NullLoss!.Value / model.Rows.Total;
        return Math.Min(1, 4 * delta * delta / meanLoss);
    }

    /// <summary>It is 1 for a region that has no λ.</summary>
    private static double LambdaFall(ValidatedFit from, ValidatedFit to) => from.Solution.Lambda / to.Solution.Lambda ?? 1;

    /// <summary>Two radii past the best are enough if the loss has risen as far as four clear rises take it. Those beyond are a path's costliest.</summary>
    private static bool HasOverfitted(List<ValidatedFit> fits)
    {
        var best = fits.MinBy(fit => fit.Loss)!;
        bool hasSoared = fits[^1].Loss > best.Loss + RisesToStop * best.StandardError && !ReferenceEquals(fits[^2], best);
        return hasSoared || ClearRises(fits) >= (LambdaFall(best, fits[^1]) >= LambdaFallToStop ? 1 : RisesToStop);
    }

    /// <summary>How many of the last radii in a row are clearly worse than the best.</summary>
    private static int ClearRises(List<ValidatedFit> fits)
    {
        var best = fits.MinBy(fit => fit.Loss);
        return best is null ? 0 : fits.AsEnumerable().Reverse().TakeWhile(fit => fit.Loss > best.Loss + best.StandardError).Count();
    }

    /// <summary>
    /// Whether the radius has stopped making a difference. A simplex always binds, yet classes can share any amount of weight on one
    /// column at no cost.
    /// </summary>
    private static bool HasLevelledOff(List<ValidatedFit> fits)
    {
        if (fits.Count <= RisesToStop)
            return false;

        // The held-out loss is as exact as the weights, whose error is about the root of the value's.
        var (before, last) = (fits[^(RisesToStop + 1)], fits[^1]);
        return Math.Abs(last.Solution.Value - before.Solution.Value) <= 1e-6 * Math.Abs(last.Solution.Value)
            && Math.Abs(last.Loss - before.Loss) <= 1e-3 * Math.Abs(last.Loss);
    }

    /// <summary>Whether the held-out loss is slight, and under a bit a class in all, so that not even a rare one is left to learn.</summary>
    private bool HasSeparated(ValidatedFit fit)
    {
        int classes = Math.Max(2, model.Loss.Outputs);
        return model.Loss.HasClasses && fit.Loss < SlightLoss * Math.Log(classes) && fit.Loss * model.Rows.Count < classes * Math.Log(2);
    }

    private double FirstRadius()
    {
        _unit.RequireCompact("Cross-validation without Radii");
        _unit.Check(model.Dimension);
        double[] gradient = new double[model.Dimension];
        using Scratch scores = new(model.Scores),
            weights = new(model.Scores);
        var image = scores.Span;
        image.Clear();
        for (int start = 0; start < model.Scores; start += model.Rows.Weights.Length)
            model.Rows.Weights.CopyTo(weights.Span[start..]);
        model.Evaluate(new double[model.Dimension], gradient);
        var atom = new Atom(model.Dimension);
        using (atom.Workspace)
            _unit.Solve(Vectors.IndexOfNonFinite(gradient) < 0 ? gradient : new double[gradient.Length], atom);

        model.Features.AddImage(atom, 1, image);
        using var weighted = new Scratch(model.Scores);
        image.CopyTo(weighted.Span);
        using var rows = new RowCurvature(model);
        rows.Update(weights.Span);
        rows.Apply(weighted.Span);
        // With no features, each of many classes has only its share of a row's probability.
        double curvature = model.Loss.Outputs > 1 ? Math.Min(_curvature, 1.0 / model.Loss.Outputs) : _curvature;
        double step = Math.Abs(atom.Dot(gradient)) / (curvature * model.Rows.Sums.Sum(Vectors.Dot(image, weighted.Span)));

        // Classes share the radius, so the more there are, the less of it each gets.
        double parts = Math.Clamp(ClassesAStep / model.Loss.Outputs, 1, 20);
        return double.IsNormal(step) && step > 0 ? step / parts : 1e-3;
    }

    /// <summary>Whether some column would lower the loss by more than noise does, with a weight that the radius is too small for.</summary>
    private bool AwaitsSmallerColumns(ValidatedFit last)
    {
        using var answer = new LinearIterate(model);
        answer.Place(last.Solution.X);
        answer.Fit.Suggest(last.Solution.Fit?.FreeTerms);
        answer.Evaluate();
        double[] gradient = answer.Gradient,
            norms = model.Features.Norms();
        double value = answer.Value;

        // The best of n columns of noise lowers the loss by about 2 log n times a row's share of it.
        // A loss that may hold any constant is as large as its own scale says.
        double size = model.Loss.IsNonNegative ? value : model.Loss.TypicalCurvature * model.Loss.ScoreScale * model.Loss.ScoreScale,
            noise = (4 + 2 * int.Log2(model.Dimension)) * size / Math.Max(model.Rows.Count, 50);
        var bounds = given.ForScales(model.Features.ScaleOfEntry).Bounds;
        for (int j = 0; j < gradient.Length; j++)
        {
            double curvature = _curvature * norms[j] * norms[j] + model.Ridge,
                pull = _unit.Axes is { Signed: false } ? -gradient[j] : Math.Abs(gradient[j]);
            double room = bounds is null
                    ? double.PositiveInfinity
                    : Math.Abs((gradient[j] < 0 ? bounds.Upper[j] : bounds.Lower[j]) - last.Solution.X[j]),
                step = Math.Min(pull / curvature, room);
            if (curvature > 0 && step > 0.1 * last.Radius * (_unit.Axes?.Reach(j) ?? 1) && pull * step / 2 > noise)
                return true;
        }

        return false;
    }
}
