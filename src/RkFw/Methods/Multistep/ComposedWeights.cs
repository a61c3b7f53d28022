using System.Numerics.Tensors;
using static System.FormattableString;

namespace RkFw;

/// <summary>
/// Repeats a recurrence's proof in numbers, under a schedule that it was not certified for: each kept point must be a convex combination of
/// the old ones and the step's atoms.
/// </summary>
internal sealed class ComposedWeights
{
    /// <summary>What a few dozen lines can lose of a weight that is 0.</summary>
    private const double Rounding = 1e-14;

    private readonly Run _run;
    private readonly Certificate _certificate;
    private readonly int _kept;

    /// <summary>Each point's weights on the old points, and then on the atoms.</summary>
    private readonly double[][] _weights;
    private double[] _sum;
    private int _atoms;

    public ComposedWeights(Run run, Certificate certificate, int kept, int points)
    {
        (_run, _certificate, _kept) = (run, certificate, kept);
        _sum = new double[kept + certificate.Z1.Count];
        _weights = [.. Enumerable.Range(0, points).Select(_ => new double[_sum.Length])];
        BeginStep();
    }

    public void NoteAtom(int target) => MakeUnit(target, _kept + _atoms++);

    public void NoteSum(int target, ReadOnlySpan<double> weights, ReadOnlySpan<int> points)
    {
        Array.Clear(_sum);
        for (int i = 0; i < points.Length; i++)
            Vectors.AddScaled(_sum, weights[i], _weights[points[i]]);
        (_weights[target], _sum) = (_sum, _weights[target]);
    }

    /// <exception cref="ArgumentException">The weights are not convex.</exception>
    public void EndStep()
    {
        for (int point = 0; point < _kept; point++)
        {
            double least = TensorPrimitives.Min<double>(_weights[point]),
                sum = Vectors.Sum(_weights[point]);
            if (!(least >= -Rounding && Math.Abs(sum - 1) <= Region.Margin))
                throw Multistep.Refusal(_run, _certificate, Invariant($"one is {least:G4}, and they sum to {sum:G4}"));
        }

        BeginStep();
    }

    private void BeginStep()
    {
        _atoms = 0;
        for (int point = 0; point < _kept; point++)
            MakeUnit(point, point);
    }

    private void MakeUnit(int point, int source)
    {
        Array.Clear(_weights[point]);
        _weights[point][source] = 1;
    }
}
