using static System.FormattableString;

namespace RkFw;

/// <summary>Applies a generated step's weights to a run.</summary>
internal struct Stages(Run run, Certificate certificate) : IStages
{
    private const double Rounding = 1e-15;
    private readonly Atom[] _atoms =
    [
        run.Vertex,
        .. Enumerable.Repeat(run, certificate.Stages - 1).Select(static owner => owner.NewAtom()),
    ];
    private readonly double[] _weights = new double[certificate.Stages];
    private readonly Iterate _point = run.X.Sibling();
    private int _probed;

    public bool Moved { get; private set; }

    public void Probe(ReadOnlySpan<double> weights)
    {
        weights = Cleaned(weights);
        _point.Combine(Convex.Remainder(weights), run.X, _atoms, weights);
        run.Oracle(run.GradientAt(_point), _atoms[++_probed]);
    }

    public void Move(ReadOnlySpan<double> weights)
    {
        weights = Cleaned(weights);
        if (!Convex.Holds(weights, 0))
        {
            if (certificate.FeasibleFrom is not null && !Convex.Holds(weights, certificate.Tolerance + Rounding))
                throw Multistep.Refusal(run, certificate, string.Join(", ", weights.ToArray().Select(weight => Invariant($"{weight:G4}"))));
            run.StayedInside = false;
        }

        (Moved, _probed) = (run.Moves.Towards(_atoms, weights), 0);
    }

    /// <summary>A weight that is 0 in exact arithmetic must not come out just below it.</summary>
    private readonly ReadOnlySpan<double> Cleaned(ReadOnlySpan<double> weights)
    {
        for (int j = 0; j < weights.Length; j++)
            _weights[j] = weights[j] is < 0 and > -Rounding ? 0 : weights[j];
        return _weights.AsSpan(0, weights.Length);
    }
}
