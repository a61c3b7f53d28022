namespace RkFw;

/// <summary>
/// Least squares on a box, by an active-set method on the whole Gram matrix, like Lawson and Hanson's. One step is exact however
/// ill-conditioned the columns are, but for the matrix's rounding, which further steps take out by iterative refinement.
/// </summary>
internal sealed class GramCorrection(Run run, LinearIterate x, Bounds bounds) : ICorrection
{
    private ActiveSetQp? _programme;
    private SymmetricMatrix? _gram;

    public Outcome Step()
    {
        bool isFirst = _gram is null;
        _gram ??= AtomImages.WholeHessian(x.Model, x.Fit.Curvatures);
        using var target = new Scratch(x.X.Length);
        run.WasStepExact = isFirst && PrincipalPivoting.TrySolve(_gram, bounds, x.Gradient, x.X, target.Span) && Descends(target.Span);
        if (!run.WasStepExact)
        {
            bool isFactored = _programme is not null;
            _programme ??= new(new(bounds.Lower, bounds.Upper));
            _programme.Solve(_gram, isFactored, x.Gradient, x.X, target.Span);
            if (!Descends(target.Span))
                return Outcome.Finished;
        }

        x.Place(target.Span);
        return Outcome.Moved;
    }

    public Decomposition Decompose() => run.Region.DecomposeLater(x.X);

    public void Dispose()
    {
        _programme?.Dispose();
        _gram?.Dispose();
    }

    private bool Descends(ReadOnlySpan<double> target) => Vectors.DotOfDifference(x.Gradient, target, x.X) < 0;
}
