namespace RkFw;

/// <summary>Where a run begins: x₀ as a convex combination of atoms, and x₀ itself if the caller gave it.</summary>
internal sealed record Start(Atom[] Atoms, double[] Weights, double[]? X)
{
    public static Start Of(IObjective objective, IRegion given, Region region, SolveOptions options)
    {
        if (options is { Start: not null, WarmStart: not null })
            throw new ArgumentException("Give either Start or WarmStart, not both.", nameof(options));
        if (objective is MatrixCompletion completion && (options.Start ?? options.WarmStart?.X) is not null)
            return FromFactors(options.WarmStart?.Factors, completion.Pattern, (NuclearBall)region);

        if ((options.Start ?? options.WarmStart?.X) is not { } point)
        {
            var atom = new Atom(objective.Dimension);
            region.Start(atom);
            return new([atom], [1], null);
        }

        string name = options.Start is null ? nameof(options.WarmStart) : nameof(options.Start);
        Require.Length(point, objective.Dimension, "the objective", name);
        double[] x = Require.Finite(point, name);
        if (options.WarmStart is { Atoms.Count: > 0 } warm && warm.Region == given && region.Axes is null)
            return new([.. warm.Atoms.Select(share => share.Atom)], [.. warm.Atoms.Select(share => share.Weight)], null);
        if (region.Contains(x) == false)
            throw new ArgumentException($"The start is outside the region ({given.GetType().Name}).", name);
        if (region.Axes is { } axes)
            return OnAxes(x, axes);

        var whole = new Atom(x.Length);
        x.CopyTo(whole.AsDense());
        return new([whole], [1], x);
    }

    public void Place(Iterate iterate)
    {
        if (X is null)
            iterate.Compose(Atoms, Weights);
        else
            X.CopyTo(iterate.X, 0);
        iterate.Refresh();
    }

    private static Start OnAxes(double[] x, Axes axes)
    {
        List<(Atom Atom, double Weight)> shares = [];
        for (int j = 0; j < x.Length; j++)
        {
            if (x[j] > 0 || (x[j] < 0 && axes.Signed))
            {
                shares.Add((new(x.Length), Math.Abs(x[j]) / axes.Reach(j)));
                shares[^1].Atom.Add(j, Math.CopySign(axes.Reach(j), x[j]));
            }
        }

        return Padded(shares, x.Length, axes.HasOrigin || shares.Count == 0) with
        {
            X = x,
        };
    }

    private static Start FromFactors(LowRankMatrix? factors, Pattern pattern, NuclearBall ball)
    {
        if (factors is null || (factors.Rows, factors.Columns) != (pattern.Rows, pattern.Columns))
        {
            throw new ArgumentException(
                "Observed entries do not fix a matrix: start a matrix completion with WarmStart, from one of the same size."
            );
        }

        if (!ball.Holds(factors.Terms.Sum(term => Math.Abs(term.Weight))))
            throw new ArgumentException("The start is outside the region: the weights of its factors sum to more than the radius.");

        return Padded(
            [
                .. factors.Terms.Select(term =>
                    (
                        new Atom(pattern.Count)
                        {
                            RankOne = new(pattern, Math.CopySign(ball.Radius, term.Weight), term.Left.ToArray(), term.Right.ToArray()),
                        },
                        Math.Abs(term.Weight) / ball.Radius
                    )
                ),
            ],
            pattern.Count,
            withOrigin: true
        );
    }

    /// <summary>Gives what weight is left to the origin, and takes out what rounding put in.</summary>
    private static Start Padded(List<(Atom Atom, double Weight)> shares, int dimension, bool withOrigin)
    {
        double total = shares.Sum(share => share.Weight);
        if (withOrigin && total < 1 - 1e-14)
        {
            shares.Add((new(dimension), 1 - total));
            total = 1;
        }

        return new([.. shares.Select(share => share.Atom)], [.. shares.Select(share => share.Weight / total)], null);
    }
}
