namespace RkFw;

/// <summary>A point as a convex combination of atoms.</summary>
internal sealed record Mixture(Atom[] Atoms, double[] Weights)
{
    public int Dimension => Atoms[0].Dimension;

    public static Mixture Of(Atom atom) => new([atom], [1]);

    /// <summary>A point as its own one atom.</summary>
    public static Mixture Of(ReadOnlySpan<double> x)
    {
        var whole = new Atom(x.Length);
        x.CopyTo(whole.AsDense());
        return Of(whole);
    }

    /// <summary>Gives what weight is left to the origin, if that is allowed, and takes out what rounding put in.</summary>
    public static Mixture Padded(List<(Atom Atom, double Weight)> shares, int dimension, bool withOrigin)
    {
        double total = shares.Sum(share => share.Weight);
        if (withOrigin && total < 1 - 1e-14)
        {
            shares.Add((new(dimension), 1 - total));
            total = 1;
        }

        return new([.. shares.Select(share => share.Atom)], [.. shares.Select(share => share.Weight / total)]);
    }

    /// <summary>
    /// The sum of several mixtures, each placed at its own offset. Their weights are laid side by side along [0, 1], and each
    /// stretch between two changes gives one atom.
    /// </summary>
    public static Mixture Sum(IReadOnlyList<(Mixture Mixture, int Offset)> parts, int dimension)
    {
        const double Negligible = 1e-15;
        List<(Atom, double)> shares = [];
        int[] current = new int[parts.Count];
        double[] left = [.. parts.Select(part => part.Mixture.Weights[0])];
        bool IsLast(int i) => current[i] == parts[i].Mixture.Atoms.Length - 1;
        double rest = 1;
        while (rest > Negligible)
        {
            double weight = Enumerable.Range(0, parts.Count).Min(i => IsLast(i) ? rest : Math.Min(rest, left[i]));
            double[] sum = new double[dimension];
            for (int i = 0; i < parts.Count; i++)
            {
                var (mixture, offset) = parts[i];
                mixture.Atoms[current[i]].AddTo(sum.AsSpan(offset, mixture.Dimension), 1);
                left[i] -= weight;
                while (left[i] <= Negligible && !IsLast(i))
                    left[i] += mixture.Weights[++current[i]];
            }

            if (weight > 0)
                shares.Add((Atom.Of(sum), weight));
            rest -= weight;
        }

        return Padded(shares, dimension, withOrigin: false);
    }

    public double[] ToPoint()
    {
        double[] x = new double[Dimension];
        for (int i = 0; i < Atoms.Length; i++)
            Atoms[i].AddTo(x, Weights[i]);
        return x;
    }
}
