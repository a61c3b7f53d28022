namespace RkFw;

/// <summary>Carathéodory's decomposition of a point into vertices, for a polytope whose only inequalities are bounds.</summary>
internal static class Caratheodory
{
    /// <summary>Takes from x as much as it can of a vertex of its face, which brings one more coordinate to a bound, and repeats.</summary>
    public static Mixture Decompose(Region region, double[] x, double[] lower, double[] upper)
    {
        const double Negligible = 2e-15;
        List<(Atom, double)> shares = [];
        double[] rest = [.. x],
            pushes = new double[x.Length];
        var vertex = new Atom(x.Length);
        double mass = 1;
        while (mass > Negligible && shares.Count <= x.Length)
        {
            // Under these costs, just the vertices that keep every tight bound are best.
            for (int j = 0; j < x.Length; j++)
            {
                double negligible = Negligible * Math.Max(Math.Abs(lower[j]), Math.Abs(upper[j]));
                if (rest[j] - mass * lower[j] <= negligible)
                    pushes[j] = 1;
                else if (mass * upper[j] - rest[j] <= negligible)
                    pushes[j] = -1;
            }

            vertex.Clear();
            region.Solve(pushes, vertex);
            double[] s = vertex.ToArray();
            double weight = mass;
            for (int j = 0; j < x.Length; j++)
            {
                if (pushes[j] == 0 && s[j] > lower[j])
                    weight = Math.Min(weight, (rest[j] - mass * lower[j]) / (s[j] - lower[j]));
                if (pushes[j] == 0 && s[j] < upper[j])
                    weight = Math.Min(weight, (mass * upper[j] - rest[j]) / (upper[j] - s[j]));
            }

            shares.Add((vertex.Copy(), weight));
            vertex.AddTo(rest, -weight);
            mass -= weight;
        }

        return Mixture.Padded(shares, x.Length, withOrigin: false);
    }
}
