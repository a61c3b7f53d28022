namespace RkFw;

/// <summary>The radii that a search tries when it is given none, and when it has tried enough.</summary>
internal sealed class RadiusGrid(LinearModel model, Region unit)
{
    /// <summary>Enough for columns whose scales differ by thirty orders of magnitude.</summary>
    private const int MostRadii = 400;

    private const int RisesToStop = 4;
    private const double Growth = 1.25;

    /// <summary>Radii that grow from a twentieth of the short step along the first atom.</summary>
    public IEnumerable<double> Radii()
    {
        double radius = FirstRadius();
        for (int i = 0; i < MostRadii; i++, radius *= Growth)
            yield return radius;
    }

    /// <summary>Whether larger radii have nothing more to show.</summary>
    public bool IsExhausted(List<ValidatedFit> fits, bool isInterior) =>
        (isInterior || ClearRises(fits) >= RisesToStop) && !AwaitsSmallerColumns(fits[^1]);

    /// <summary>How many more radii come before rising losses could end the search. Any past an interior answer cost next to nothing.</summary>
    public static int SureToTry(List<ValidatedFit> fits) => Math.Max(1, RisesToStop - ClearRises(fits));

    /// <summary>How many of the last radii in a row are clearly worse than the best.</summary>
    private static int ClearRises(List<ValidatedFit> fits)
    {
        var best = fits.MinBy(fit => fit.Loss);
        return best is null ? 0 : fits.AsEnumerable().Reverse().TakeWhile(fit => fit.Loss > best.Loss + best.StandardError).Count();
    }

    private double FirstRadius()
    {
        unit.Check(model.Dimension);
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
            unit.Solve(Vectors.IndexOfNonFinite(gradient) < 0 ? gradient : new double[gradient.Length], atom);

        model.Features.AddImage(atom, 1, image);
        using var weighted = new Scratch(model.Scores);
        image.CopyTo(weighted.Span);
        var rows = new RowCurvature(model);
        rows.Update(weights.Span);
        rows.Apply(weighted.Span);
        double step = Math.Abs(atom.Dot(gradient)) / (model.Loss.TypicalCurvature * model.Rows.Sums.Sum(Vectors.Dot(image, weighted.Span)));
        return double.IsNormal(step) && step > 0 ? step / 20 : 1e-3;
    }

    /// <summary>Whether some column would lower the loss by more than noise does, with a weight that the radius is too small for.</summary>
    private bool AwaitsSmallerColumns(ValidatedFit last)
    {
        double[] gradient = new double[model.Dimension],
            norms = model.Features.Norms();
        double value = model.Evaluate(last.Solution.X, gradient);

        // The best of n columns of noise lowers the loss by about 2 log n times a row's share of it.
        double noise = (4 + 2 * int.Log2(model.Dimension)) * value / Math.Max(model.Rows.Count, 50);
        for (int j = 0; j < gradient.Length; j++)
        {
            double curvature = model.Loss.TypicalCurvature * norms[j] * norms[j] + model.Ridge,
                pull = unit.Axes is { Signed: false } ? -gradient[j] : Math.Abs(gradient[j]);
            double step = pull / curvature;
            if (curvature > 0 && step > 0.1 * last.Radius * (unit.Axes?.Reach(j) ?? 1) && pull * step / 2 > noise)
                return true;
        }

        return false;
    }
}
