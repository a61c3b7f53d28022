namespace RkFw;

/// <summary>Refits the factors of a matrix by projected gradient steps of Barzilai and Borwein's length, which also shed rank.</summary>
internal sealed class FactorCorrection(Run run, SpectralSet set) : ICorrection, IMove
{
    /// <summary>While every direction on trial takes weight the rank is too low, and a few steps are enough to show it.</summary>
    private const int StepsWhileGrowing = 4;

    private const int MostSteps = 40;

    /// <summary>How much a correction shrinks the projected gradient before the oracle is asked again.</summary>
    private const double Reduction = 1e-3;

    private readonly ArmijoSearch _armijo = new(memory: 5);
    private readonly double[] _x = new double[run.X.X.Length],
        _gradient = new double[run.X.X.Length];
    private Factors? _factors,
        _trial;
    private double _length,
        _squaredMove;

    public Outcome Step()
    {
        _factors = set.IncludeVertex(_factors ?? set.Factor(run.Start.Whole, run.X.X), run.Vertex);
        if (!(_length > 0))
            _length = set.Radius * set.Radius / run.Gap;
        _armijo.Restart();
        double goal = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            if (Move() is not { } steepness)
                return step > 0 ? Outcome.Moved : Outcome.Finished;

            goal = step == 0 ? Math.Max(Reduction * steepness, 0.1 * run.Threshold / set.Radius) : goal;
            bool isGrowing =
                _factors.Rank == _factors.Weights.Length && _factors.Rank < Math.Min(_factors.Left[0].Length, _factors.Right[0].Length);
            if (steepness <= goal || (isGrowing && step + 1 >= StepsWhileGrowing) || !run.AllowsMore())
                break;
        }

        return Outcome.Moved;
    }

    public Decomposition Decompose() => _factors is null ? run.Start : new(set.ToMixture(_factors));

    public Decomposition HandOver()
    {
        var terms = Decompose().Whole;
        return new(terms with { Atoms = [.. terms.Atoms.Select(term => Atom.Of(term.ToArray()))] });
    }

    public void Dispose() { }

    /// <summary>Takes a step, and returns the size of the projected gradient; or null, with x back in place, if none descends.</summary>
    private double? Move()
    {
        var x = run.X;
        double value = x.Value;
        x.X.CopyTo(_x, 0);
        x.Gradient.CopyTo(_gradient, 0);
        var move = this;
        if (_armijo.Search(ref move, value, run.ValueNoise) is not { } taken)
        {
            _length = 0;
            Place(_factors!);
            return null;
        }

        double steepness = Math.Sqrt(_squaredMove) / _length;
        _factors = _trial;
        _length = BarzilaiBorwein.Length(_squaredMove, taken.Rise, most: 100 * _length);
        return steepness;
    }

    /// <summary>Projects a gradient step, and puts x there. The search follows that arc, and not a straight line, so that the rank stays low.</summary>
    double IMove.Slope()
    {
        (_trial, _squaredMove) = set.Step(_factors!, _gradient, _length);
        while (double.IsNaN(_squaredMove) && _length > 0)
            (_trial, _squaredMove) = set.Step(_factors!, _gradient, _length /= 100);
        if (!(_squaredMove > 0))
            return 0;

        // A projection descends at least this much, which holds where the product is lost in rounding.
        Place(_trial);
        return Math.Min(Vectors.DotOfDifference(_gradient, run.X.X, _x), -_squaredMove / _length / 2);
    }

    (double Value, double Rise) IMove.Evaluate() => (run.X.Value, Vectors.DotOfDifferences(run.X.Gradient, _gradient, run.X.X, _x));

    void IMove.Shorten(double share) => _length *= Math.Min(share, 0.3);

    private void Place(Factors factors)
    {
        var mixture = set.ToMixture(factors);
        run.X.Compose(mixture.Atoms, mixture.Weights);
        run.X.Refresh();
        run.Evaluate();
    }
}
