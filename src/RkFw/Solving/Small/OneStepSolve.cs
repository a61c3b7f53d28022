using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Least squares on a box, where the first step of <see cref="GramCorrection"/> is exact. It takes that step and goes to the audit, with
/// none of a run's set-up, which would be most of a small solve. The bits are those of a run.
/// </summary>
internal sealed class OneStepSolve : IObjective, INonNegative
{
    /// <summary>With more rows, an evaluation is long enough for threads not to queue for the pool.</summary>
    private const int MostRowsOnStack = 512;

    private readonly LinearModel _model;
    private readonly Box _box;
    private readonly Criterion _criterion;
    private readonly Atom _vertex;
    private readonly LinearOracle _oracle;
    private readonly double[] _gradient;

    public OneStepSolve(LinearModel model, Box box, SolveOptions options)
    {
        (_model, _box, _oracle) = (model, box, Oracle);
        _criterion = new(options, isStrict: true, startValue: 0);
        _vertex = new(Dimension);
        box.Start(_vertex);
        (Start, _gradient) = (_vertex.ToArray(), new double[Dimension]);
    }

    public int Dimension => _model.Dimension;

    public double[] Start { get; }

    public double? NullLoss => Evaluate(new double[Dimension], new double[Dimension]);

    /// <summary>Whether the options leave a run nothing to do but step to the answer.</summary>
    public static bool Suits(SolveOptions options) =>
        options is { Start: null, WarmStart: null, DefaultMethod: Corrective }
        && options is { Callback: null, RecordTrace: false, NonConvex: false }
        && options is { MaxIterations: > 0, TimeLimit: null, AbsoluteTolerance: 0 };

    /// <summary>Null unless the problem is small and of this kind, and the audit finds that one step has solved it.</summary>
    public static Solution? TrySolve(IObjective objective, IRegion region, SolveOptions options)
    {
        if (objective is not LeastSquares model || region is not Box box || !Suits(options))
            return null;

        bool isPlain = model is { Terms.Count: 0, Offsets: null, Ridge: 0, Rows.Sums.IsLocal: true } && !box.Bounds.AreInDataUnits;
        if (!isPlain || !Plan.TakesOneStep(TableSize.Of(model)) || box.Dimension != model.Dimension)
            return null;

        using var gram = AtomImages.WholeHessian(model, model.Rows.Weights);
        return new OneStepSolve(model, box, options).TrySolve(gram, programme: null);
    }

    /// <summary>Solves for the model's targets as they are now. Null unless the audit finds that the step has converged.</summary>
    /// <param name="gram">AᵀA.</param>
    /// <param name="programme">What takes the step if pivoting cannot.</param>
    public Solution? TrySolve(SymmetricMatrix gram, ActiveSetQp? programme)
    {
        double startValue = Evaluate(Start, _gradient);
        if (!double.IsFinite(startValue) || Vectors.IndexOfNonFinite(_gradient) >= 0)
            return null;

        double[] x = new double[Dimension];
        bool hasPivoted = PrincipalPivoting.TrySolve(gram, _box.Bounds, _gradient, Start, x);
        if (!hasPivoted && programme is null)
            return null;
        if (!hasPivoted)
            programme!.Solve(gram, sameHessian: false, _gradient, Start, x);
        double value = Evaluate(x, _gradient);
        if (!double.IsFinite(value) || Vectors.IndexOfNonFinite(_gradient) >= 0)
            return null;

        // Without pivoting's proof of a good condition, a loss that is merely small may still have digits to gain from a run's refinement.
        var verdict = Judge(x, value);
        bool isRefinable = !hasPivoted && verdict.Gap >= verdict.Value && verdict.Value > 1e-20 * startValue;
        if (verdict.Status != Status.Converged || isRefinable)
            return null;

        int steps = x.AsSpan().SequenceEqual(Start) ? 0 : 1;
        return new Solution(verdict)
        {
            X = x,
            Fit = (_model.Units, []),
            Decomposition = _box.DecomposeLater(x),
            Region = _box,
            StartSize = startValue,
        }.Ended(steps, steps + 1, [], steps == 0 ? "" : Corrective.NameOf(Correction.Gram));
    }

    [SkipLocalsInit]
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        int rows = _model.Scores;
        using var scratch = new Scratch(rows > MostRowsOnStack ? 3 * rows : 0);
        var all = rows > MostRowsOnStack ? scratch.Span : stackalloc double[3 * MostRowsOnStack];
        Span<double> scores = all[..rows],
            slopes = all.Slice(rows, rows),
            curvatures = all.Slice(2 * rows, rows);
        _model.Features.Multiply(x, scores);
        double value = _model.Loss.Evaluate(scores, 0, _model.Rows.Weights, slopes, curvatures).Value;
        _model.Differentiate(slopes, x, gradient);
        return value;
    }

    private Verdict Judge(double[] x, double value)
    {
        _vertex.Workspace.Extent = Region.FarFrom(x);
        var claim = new Claim(new(x), Status.Converged, Oracle(_gradient), _gradient)
        {
            OwnValue = value,
            IsConvexCombination = true,
            Extent = _vertex.Workspace.Extent,
        };
        using var audit = new Audit(this, _criterion);
        return audit.Judge(claim, _box, default, _oracle);
    }

    private Atom Oracle(ReadOnlySpan<double> gradient, double[]? noise = null)
    {
        _vertex.Clear();
        _box.Solve(gradient, _vertex);
        return _vertex;
    }
}
