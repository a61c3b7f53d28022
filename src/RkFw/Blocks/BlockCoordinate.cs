using static System.FormattableString;

namespace RkFw;

/// <summary>Block-coordinate Frank-Wolfe on a structured SVM's dual, with Osokin and others' gap sampling, cache and pairwise steps.</summary>
internal sealed class BlockCoordinate(IStructuredProblem problem, double lambda, int seed, Deadline deadline, long mostBytes)
{
    /// <summary>A step samples the oracle in so many rounds before it pays for a whole pass.</summary>
    private const int Rounds = 3;

    /// <summary>The most sweeps over the cache in a round.</summary>
    private const int MostSweeps = 40;

    /// <summary>The cache is swept until its own gap is this share of the last true one. A share of 1 takes three times the calls.</summary>
    private const double CacheShare = 0.3;

    /// <summary>An oracle that works in floats can miss the best labelling by this share of the terms of its violation.</summary>
    private const double OracleRounding = 1e-5;

    private readonly ExampleCache[] _blocks = [.. Enumerable.Range(0, problem.Examples).Select(_ => new ExampleCache())];
    private readonly int[] _order = [.. Enumerable.Range(0, problem.Examples)];

    /// <summary>Each block's gap when its oracle was last called, times n.</summary>
    private readonly double[] _gaps = new double[problem.Examples];
    private readonly double[] _zeros = new double[problem.Dimension];
    private readonly Atom _difference = new(problem.Dimension);
    private readonly Random _random = new(seed);
    private readonly double _scale = 1 / (lambda * problem.Examples);
    private long _bytes;

    public double[] W { get; } = new double[problem.Dimension];

    public long OracleCalls { get; private set; }

    /// <summary>Builds w afresh from the dual point, and takes the primal value and the duality gap from a whole pass at it.</summary>
    public (double Value, double Gap) Certify()
    {
        Array.Clear(W);
        foreach (var block in _blocks)
            block.AddTo(W, _scale);

        double hinges = 0;
        for (int example = 0; example < _blocks.Length; example++)
        {
            deadline.Cancellation.ThrowIfCancellationRequested();
            hinges += Ask(example);
        }

        double value = lambda / 2 * Vectors.Dot(W, W) + hinges / _blocks.Length;
        return double.IsFinite(value)
            ? (value, _gaps.Average())
            : throw new NotFiniteNumberException("The objective overflows. Scale the features down, or raise lambda.");
    }

    public void Step()
    {
        for (int round = 0; round < Rounds; round++)
        {
            SweepCache();
            SampleOracle();
        }

        SweepCache();
    }

    private void SweepCache()
    {
        double goal = CacheShare * _gaps.Sum(),
            gap = double.PositiveInfinity;
        for (int sweep = 0; sweep < MostSweeps && gap > goal && deadline.AllowsMore(); sweep++)
        {
            gap = 0;
            _random.Shuffle(_order);
            foreach (int example in _order)
            {
                if (_blocks[example] is not { Count: > 1 } block)
                    continue;
                block.Score(W);
                gap += block.Best.Violation - block.MeanViolation;
                Correct(block);
            }
        }
    }

    /// <summary>Asks each example with a chance in proportion to its last gap, and surely if that is above the mean.</summary>
    private void SampleOracle()
    {
        double mean = _gaps.Average();
        _random.Shuffle(_order);
        foreach (int example in _order)
        {
            if (_random.NextDouble() * mean >= _gaps[example] || !deadline.AllowsMore())
                continue;
            Ask(example);
            Correct(_blocks[example]);
        }
    }

    private void Correct(ExampleCache block)
    {
        _bytes -= block.Bytes;
        block.Correct(W, _scale);
        _bytes += block.Bytes;
    }

    /// <summary>Calls an example's oracle, caches its labelling if that is news, and returns the greatest violation.</summary>
    private double Ask(int example)
    {
        var block = _blocks[example];
        _difference.Clear();
        OracleCalls++;
        double loss = problem.MostViolated(example, W, _difference),
            violation = loss - _difference.Dot(W);
        if (!double.IsFinite(violation))
        {
            throw new NotFiniteNumberException(
                $"The oracle of example {example} gave a non-finite {(double.IsFinite(loss) ? "difference" : "loss")}."
            );
        }

        // The true labelling, whose violation is 0, counts even after the cache has dropped it.
        block.Score(W);
        double known = Math.Max(0, block.Best.Violation),
            terms = Math.Abs(loss) + Math.Abs(block.Best.Loss) + Math.Abs(violation) + known;
        if (violation + _difference.Slack < known - OracleRounding * terms)
        {
            throw new ArgumentException(
                Invariant(
                    $"The oracle of example {example} gave a labelling whose Δ − w·ψ is {violation:G6}, but the true one or an earlier one has {known:G6}. "
                ) + "It must find the greatest, with ψ = φ(true) − φ(y), or else set the atom's Slack."
            );
        }

        _gaps[example] = Math.Max(0, Math.Max(known, violation + _difference.Slack) - block.MeanViolation);
        if (violation > block.Best.Violation + 1e-14 * terms)
            Cache(block, loss, violation);
        return Math.Max(known, violation);
    }

    private void Cache(ExampleCache block, double loss, double violation)
    {
        _difference.AddTo(_zeros, 1);
        var labelling = Labelling.Gather(_zeros, _difference.IsDense ? [.. Enumerable.Range(0, W.Length)] : _difference.Indices, loss);
        labelling.Violation = violation;
        _bytes -= block.Bytes;
        while (
            block.Count > 1
            && _bytes + block.Bytes + labelling.Bytes > mostBytes
            && block.Bytes + labelling.Bytes > mostBytes / _blocks.Length
        )
        {
            block.Shrink(_zeros);
        }
        block.Add(labelling, _zeros);
        _bytes += block.Bytes;
    }
}
