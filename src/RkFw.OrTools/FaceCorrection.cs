using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// Minimises a quadratic model of f over the whole polytope. An interior-point method finds the optimum's face, and one more solve, with
/// that face's rows as equalities, lands on it. Its multipliers go to the oracle, whose bound on the gap then needs no linear programme.
/// </summary>
internal sealed class FaceCorrection(Run run, CheckedSet set) : ICorrection
{
    /// <summary>The face is tried once the interior point is this near, and again each time that it has gained so many digits more.</summary>
    private const double FirstTry = 1e-8,
        BetweenTries = 1e-2;

    /// <summary>Past this, the interior point has no digits left to gain.</summary>
    private const double Exhausted = 1e-20;

    /// <summary>A method that never gets that near may still pass points that are better than x, as on the way along a ray.</summary>
    private const int StepsBetweenLooks = 15;

    /// <summary>Where f is near 0 no tolerance can be met. Within the extent, the gradient's rounding alone leaves this share of the costs' terms.</summary>
    private const double Rounding = 1e-11;

    private readonly PolytopeOracle _oracle = PolytopeOracle.Of(set, run.Vertex);
    private readonly Constraints _constraints = set.Constraints;
    private SparseSymmetric? _hessian;
    private double[] _costs = [];

    public Outcome Step()
    {
        bool isRepeat = _hessian is not null && run.X.IsQuadratic;

        if (!isRepeat && Minimize() is { } best && TryMove(best))
            return Outcome.Moved;

        // The start's offer was taken whatever its gap. From here on, a programme is tried where the offer proves too little.
        if (_oracle.Offer is (var point, var multipliers, double.PositiveInfinity))
            _oracle.Offer = (point, multipliers, run.Threshold);
        return !isRepeat || run.Gap > _oracle.Offer?.Goal ? Outcome.Failed : Outcome.Finished;
    }

    public Decomposition HandOver() => new(Mixture.Of(run.X.X));

    public Decomposition Decompose() => run.Region.DecomposeLater(run.X.X);

    public void Dispose() { }

    private void TakeModel()
    {
        if (run.Objective is IQuadraticForm { Hessian: { } matrix } form)
        {
            (_hessian, _costs) = (SparseSymmetric.Of(matrix), [.. form.Linear]);
            return;
        }

        var x = (LinearIterate)run.X;
        if (x.Model.SparseHessianEntries is null)
        {
            using var whole = AtomImages.WholeHessian(x.Model, x.Fit.Curvatures);
            _hessian = SparseSymmetric.Of(whole.ToDense());
        }
        else
        {
            var gram = SparseGram.For(x.Model);
            gram.Update(x.Fit.Curvatures);
            _hessian = gram.Hessian.Permuted(gram.PlaceOf);
        }

        _costs = new double[x.X.Length];
        _hessian.Multiply(x.X, _costs);
        TensorPrimitives.Subtract<double>(x.Gradient, _costs, _costs);
    }

    /// <summary>The point within the rows that has the least gap; null if none was found.</summary>
    private Candidate? Minimize()
    {
        TakeModel();
        var qp = new ScaledQp(_constraints, _hessian, _costs);
        if (new KktSystem(qp.Matrix) is not { IsAffordable: true } system)
            return null;

        var method = new InteriorPoint(qp, system);
        Candidate? best = null;
        double nextTry = FirstTry;
        for (int step = 1; step <= InteriorPoint.MostSteps && run.AllowsMore() && method.TryStep(); step++)
        {
            double gap = method.RelativeGap;
            if (gap > nextTry && step % StepsBetweenLooks != 0)
                continue;

            var onFace = gap <= nextTry ? Judge(qp, FaceSolve.From(qp, system, method)) : null;
            if (onFace?.IsGoodEnough == true)
                return onFace;

            // An interior point that is good enough gets two more tries at its face, as an answer on its bounds is the sparser.
            var inside = Judge(qp, method.Point);
            best = new[] { best, onFace, inside }.MinBy(candidate => candidate is null ? (2, 0) : (0, candidate.RelativeGap));
            nextTry = gap <= nextTry ? BetweenTries * gap : nextTry;
            if (
                (best?.IsGoodEnough == true && gap < FirstTry * BetweenTries * BetweenTries)
                || (gap < Exhausted && step > StepsBetweenLooks && best is not null)
            )
            {
                break;
            }
        }

        return best;
    }

    private Candidate? Judge(ScaledQp qp, ReadOnlySpan<double> scaled)
    {
        var (x, multipliers) = qp.Unscale(scaled);
        _constraints.Bounds.Clamp(x);
        if (Vectors.IndexOfNonFinite(scaled) >= 0 || !_constraints.Hold(x))
            return null;

        double[] gradient = new double[x.Length];
        _hessian!.Multiply(x, gradient);
        Vectors.AddScaled(gradient, 1, _costs);
        double change = 0.5 * (Vectors.DotOfDifference(gradient, x, run.X.X) + Vectors.DotOfDifference(run.X.Gradient, x, run.X.X)),
            gap = DualSlack.Of(_constraints.Rows, set.Implied, Region.FarFrom(x), gradient, x, multipliers).Near;
        return new(
            x,
            multipliers,
            change,
            gap,
            Goal: Math.Max(run.AllowedGap(run.Value + change), Rounding * Vectors.DotOfMagnitudes(_costs, x))
        );
    }

    private bool TryMove(Candidate best)
    {
        if (run.X.IsQuadratic && best.Change > 0 && best.Gap >= run.Gap)
            return false;

        if (run.X.IsQuadratic)
        {
            run.X.Place(best.X);
        }
        else
        {
            run.Target.Place(best.X);
            if (!(run.Moves.LineSearchSegment(run.Target, Vectors.DotOfDifference(run.X.Gradient, best.X, run.X.X)) > 0))
                return false;
            run.X.Refresh();
            run.Evaluate();
        }

        // The model of any other function can be far out about the value, and so about the gap that would do.
        double goal = run.X.IsQuadratic ? best.Goal : run.AllowedGap(run.X.Value);
        _oracle.Offer = ([.. run.X.X], best.Multipliers, goal);
        return true;
    }

    /// <param name="X">A point within the rows.</param>
    /// <param name="Multipliers">The rows' multipliers there.</param>
    /// <param name="Change">How much higher the model is there than at the run's x.</param>
    /// <param name="Gap">The bound that the multipliers give.</param>
    /// <param name="Goal">The gap that would have converged.</param>
    private sealed record Candidate(double[] X, double[] Multipliers, double Change, double Gap, double Goal)
    {
        /// <summary>The solve recomputes the gap from its own gradient, whose rounding differs.</summary>
        public bool IsGoodEnough => Gap <= 0.1 * Goal;

        public double RelativeGap => Gap / Math.Max(Goal, 1e-300);
    }
}
