namespace RkFw;

/// <summary>Refits the factors of a matrix by projected gradient steps of Barzilai and Borwein's length, which also shed rank.</summary>
internal sealed class FactorCorrection(Run run, SpectralSet set) : ICorrection
{
    /// <summary>While every direction on trial takes weight the rank is too low, and a few steps are enough to show it.</summary>
    private const int StepsWhileGrowing = 4;

    private const int MostSteps = 40,
        Backtracks = 40;

    /// <summary>How much a correction shrinks the projected gradient before the oracle is asked again.</summary>
    private const double Reduction = 1e-3;

    /// <summary>With more entries than this, a hull needs too many atoms to be any faster.</summary>
    private const int SmallMatrix = 2500;

    private readonly NonmonotoneArmijo _armijo = new(memory: 5);
    private readonly double[] _x = new double[run.X.X.Length],
        _gradient = new double[run.X.X.Length];
    private Factors? _factors;
    private double _length;

    public bool Step()
    {
        _factors = set.IncludeVertex(_factors ?? set.Factor(run.Start.Whole, run.X.X), run.Vertex);
        if (!(_length > 0))
            _length = set.Radius * set.Radius / run.Gap;
        _armijo.Restart();
        double goal = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            if (Move() is not { } steepness)
                return step > 0;

            goal = step == 0 ? Math.Max(Reduction * steepness, 0.1 * run.Threshold / set.Radius) : goal;
            bool isGrowing =
                _factors.Rank == _factors.Weights.Length && _factors.Rank < Math.Min(_factors.Left[0].Length, _factors.Right[0].Length);
            if (steepness <= goal || (isGrowing && step + 1 >= StepsWhileGrowing) || !run.AllowsMore())
                break;
        }

        return true;
    }

    public Decomposition Decompose() => _factors is null ? run.Start : new(set.ToMixture(_factors));

    /// <summary>Gradient steps crawl where f is ill-conditioned. On a small matrix, Newton steps on the hull of its terms do not.</summary>
    public ICorrection? Successor()
    {
        if (run.Objective is IPatterned || _x.Length > SmallMatrix)
            return null;
        var terms = Decompose().Whole;
        run.Start = new(terms with { Atoms = [.. terms.Atoms.Select(term => Atom.Of(term.ToArray()))] });
        run.Measure();
        return Corrective.OnAtoms(run);
    }

    public void Dispose() { }

    /// <summary>Takes a step, and returns the size of the projected gradient; or null, with x back in place, if none descends.</summary>
    private double? Move()
    {
        var x = run.X;
        double value = x.Value;
        x.X.CopyTo(_x, 0);
        x.Gradient.CopyTo(_gradient, 0);
        for (int attempt = 0; attempt < Backtracks; attempt++)
        {
            var (trial, squaredMove) = set.Step(_factors!, _gradient, _length);
            if (squaredMove == 0)
                break;
            if (double.IsNaN(squaredMove))
            {
                _length /= 100;
                continue;
            }

            Place(trial);

            // A projection descends at least this much, which holds where the product is lost in rounding.
            double slope = Math.Min(Vectors.DotOfDifference(_gradient, x.X, _x), -squaredMove / _length / 2),
                rise = Vectors.DotOfDifferences(x.Gradient, _gradient, x.X, _x);
            double steepness = Math.Sqrt(squaredMove) / _length,
                spectral = rise > 0 ? squaredMove / rise : double.MaxValue;
            if (_armijo.TryAccept(NonmonotoneArmijo.Change(value, x.Value, slope, rise), slope, rise))
            {
                _factors = trial;
                _length = Math.Min(spectral, 100 * _length);
                return steepness;
            }

            _length = Math.Max(1e-3 * _length, Math.Min(spectral, 0.3 * _length));
        }

        _length = 0;
        Place(_factors!);
        return null;
    }

    private void Place(Factors factors)
    {
        var mixture = set.ToMixture(factors);
        run.X.Compose(mixture.Atoms, mixture.Weights);
        run.X.Refresh();
        run.Evaluate();
    }
}
