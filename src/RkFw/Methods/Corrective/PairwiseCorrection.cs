using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Minimises a quadratic over the weights of the atoms found so far, by moving weight from the worst to the best. Each move is exact along
/// its line, so the quadratic need not be convex, and costs one pass over the weights.
/// </summary>
internal sealed class PairwiseCorrection : ICorrection
{
    /// <summary>The moves are so much cheaper than an oracle call that they may cut the gap on the hull this far, in this many an atom.</summary>
    private const double Reduction = 1e-3;
    private const int MovesAnAtom = 200;

    private readonly Run _run;
    private readonly ActiveSet _set;
    private readonly Hull _hull;

    public PairwiseCorrection(Run run)
    {
        (_run, _set) = (run, new(run.Start.Whole, adopts: true));
        _hull = run.X.NewHull(_set);
    }

    public Outcome Step()
    {
        _set.Include(_run.Vertex);
        var hessian = _hull.Hessian();
        var weights = _set.Weights;
        double[] slopes = new double[_set.Count];
        _set.Slopes(_run.X.Gradient, slopes);
        int moves = 0;
        while (moves < MovesAnAtom * weights.Length && TryMove(hessian, weights, slopes))
            moves++;
        if (moves == 0)
            return Outcome.Finished;

        TensorPrimitives.Divide(weights, Vectors.Sum(weights), weights);
        _hull.Retain(_set.Prune());
        _hull.Commit(wereEvaluated: false);
        return Outcome.Moved;
    }

    public Decomposition Decompose() => new(_set.ToMixture());

    public void Dispose() => _hull.Dispose();

    private bool TryMove(SymmetricMatrix hessian, Span<double> weights, double[] slopes)
    {
        int best = Vectors.IndexOfMin(slopes),
            worst = best;
        for (int j = 0; j < weights.Length; j++)
            worst = weights[j] > 0 && slopes[j] > slopes[worst] ? j : worst;
        double gap = slopes[worst] - slopes[best],
            curvature = hessian[best, best] - 2 * hessian[best, worst] + hessian[worst, worst];
        if (!(gap > Reduction * _run.Gap))
            return false;

        double mass = curvature * weights[worst] > gap ? gap / curvature : weights[worst];
        (weights[best], weights[worst]) = (weights[best] + mass, weights[worst] - mass);
        for (int j = 0; j < slopes.Length; j++)
            slopes[j] += mass * (hessian[j, best] - hessian[j, worst]);
        return true;
    }
}
