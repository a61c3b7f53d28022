namespace RkFw;

/// <summary>Operations on a few long vectors.</summary>
internal static class Basis
{
    /// <summary>A vector that keeps less of its length than this beside the others adds only rounding to their span.</summary>
    private const double Independence = 1e-11;

    public static double[] Dots(IReadOnlyList<double[]> vectors, double[] v)
    {
        double[] dots = new double[vectors.Count];
        Lines.AddDots<double, Listed>(new(vectors), v, dots);
        return dots;
    }

    public static double[] Combine(IReadOnlyList<double[]> vectors, double[] weights, double[] addedTo)
    {
        Lines.AddCombination<double, Listed>(new(vectors), weights, addedTo);
        return addedTo;
    }

    /// <summary>Adds to orthonormal vectors the direction of what they leave of v, if there is any. v is overwritten.</summary>
    public static void Extend(List<double[]> basis, double[] v)
    {
        double kept = Vectors.Normalise(v) > 0 ? 1 : 0;

        // A second round is needed only if the first took most of the vector.
        for (int round = 0; round < 2 && kept > Independence; round++)
        {
            double length = Vectors.Normalise(Combine(basis, Array.ConvertAll(Dots(basis, v), overlap => -overlap), v));
            kept *= length;
            if (length > 0.5)
                break;
        }

        if (kept > Independence)
            basis.Add(v);
    }

    private readonly struct Listed(IReadOnlyList<double[]> vectors) : ILineSet
    {
        public int Count => vectors.Count;

        public ScaledColumn this[int position] => new(position, 1, new(vectors[position], 0));
    }
}
