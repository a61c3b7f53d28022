namespace RkFw;

/// <summary>A nuclear ball as some entries of its matrices see it. Those do not fix a matrix, so a point needs its factors.</summary>
internal sealed class ObservedBall(Pattern pattern, double radius) : Region
{
    internal override int? Dimension => pattern.Count;

    internal override void Solve(ReadOnlySpan<double> gradient, Atom atom) =>
        atom
            .Workspace.State(pattern, 0, static (pattern, _) => new SingularPair(pattern.Rows, pattern.Columns, pattern))
            .Solve(gradient, radius, atom);

    internal override bool? Contains(Point point) => FactorsOf(point).TotalWeight <= radius * (1 + Margin);

    internal override Decomposition Split(Point point)
    {
        List<(Atom, double)> shares = [];
        foreach (var (weight, left, right) in FactorsOf(point).Terms)
        {
            var term = new RankOne(pattern, Math.CopySign(radius, weight), left.ToArray(), right.ToArray());
            shares.Add((new(pattern.Count) { RankOne = term }, Math.Abs(weight) / radius));
        }

        return new(Mixture.Padded(shares, pattern.Count, withOrigin: true));
    }

    internal override SpectralSet NewSpectralSet() => new NuclearSet(pattern, radius);

    private LowRankMatrix FactorsOf(Point point) =>
        point.Factors is { } factors && (factors.Rows, factors.Columns) == (pattern.Rows, pattern.Columns)
            ? factors
            : throw new ArgumentException(
                "Observed entries do not fix a matrix: start a matrix completion with WarmStart, from one of the same size."
            );
}
