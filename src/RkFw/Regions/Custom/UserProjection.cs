using System.Numerics.Tensors;

namespace RkFw;

/// <summary>A user's projection. Its first few answers are checked against the oracle, as a wrong one would put x outside the set.</summary>
internal sealed class UserProjection(IProjectingRegion region, int dimension) : Projection
{
    /// <summary>A solve's first projections are from far away, so a few meet most of the set's constraints.</summary>
    private const int CheckedProjections = 3;

    private readonly double[] _weights = Vectors.Filled(dimension, 1),
        _normal = new double[dimension];
    private readonly bool[] _isFree = new bool[dimension];
    private int _checked;

    /// <summary>The metric that is settled here holds for the projections that follow.</summary>
    public override void EqualiseMetric(Span<double> inverseMetric)
    {
        TensorPrimitives.Reciprocal(inverseMetric, _weights);
        if (region.AllowsUnequalWeights)
            return;

        Array.Fill(_weights, Vectors.Sum(_weights) / dimension);
        inverseMetric.Fill(1 / _weights[0]);
    }

    public override bool Project(Span<double> point, ReadOnlySpan<double> inverseMetric)
    {
        if (Vectors.IndexOfNonFinite(point) >= 0)
            return false;

        double[]? before = _checked < CheckedProjections ? point.ToArray() : null;
        region.Project(point, _weights);
        if (Vectors.IndexOfNonFinite(point) is >= 0 and int at)
            throw new NotFiniteNumberException($"The projection of {region.GetType().Name} returned a non-finite number in entry {at}.");
        if (before is not null && !point.SequenceEqual(before))
            CheckAgainstOracle(before, point);
        return true;
    }

    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> inverseMetric) =>
        Project(to, inverseMetric);

    public override void DescribeFace(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        Array.Clear(_isFree);
        Array.Clear(_normal);
        region.DescribeFace(x, _isFree, _normal);

        int start = face.Count;
        for (int j = 0; j < dimension; j++)
        {
            if (_isFree[j])
                face.Add(offset + j, _normal[j]);
        }

        face.AddEquationFrom(start);
    }

    /// <summary>The nearest point has the least g · s in the set for g = weights × (nearest − before), and so must tie with the oracle's.</summary>
    private void CheckAgainstOracle(double[] before, ReadOnlySpan<double> nearest)
    {
        _checked++;
        double[] gradient = new double[dimension];
        TensorPrimitives.Subtract(nearest, before, gradient);
        double move = Vectors.Rescale(gradient, gradient),
            size = Vectors.LargestMagnitude(before);

        // A move of a few last places has no direction to go by.
        if (move <= 1e-6 * size)
            return;

        Vectors.Multiply(gradient, _weights, gradient);
        var vertex = new Atom(dimension);
        using (vertex.Workspace)
            region.Minimize(gradient, vertex);

        var s = vertex.AsDense();
        double terms = Vectors.DotOfMagnitudes(gradient, s) + Vectors.DotOfMagnitudes(gradient, before);
        if (Math.Abs(Vectors.DotOfDifference(gradient, nearest, s)) > vertex.Slack + 1e-6 * terms)
        {
            throw new ArgumentException(
                $"The projection and the oracle of {region.GetType().Name} disagree. They must describe the same set, "
                    + "and the projection must give its nearest point."
            );
        }
    }
}
