namespace RkFw.Benchmarks;

/// <summary>The lasso at a λ and with limits, each beside the plain ball that has an answer as sparse.</summary>
internal static class Forms
{
    public static object Compare(Problem problem, double lambda)
    {
        Solution Solve(IRegion region) =>
            FrankWolfe.Minimize(problem.Objective(), region) is { Status: Status.Converged } solution
                ? solution
                : throw new InvalidOperationException("A solve did not converge.");

        // A tenth of the weights may not be negative, and another tenth are capped at the median size of the plain answer's.
        var penalty = new L1Penalty(lambda);
        double[] plain = Solve(penalty).X,
            sizes = [.. plain.Select(Math.Abs).Where(size => size > 0).Order()];
        double[] upper = [.. plain.Select((_, j) => j % 10 == 1 ? sizes[sizes.Length / 2] : double.PositiveInfinity)],
            lower = [.. upper.Select((cap, j) => j % 10 == 0 ? 0 : -cap)];
        var limitedPenalty = new L1Penalty(lambda, lower, upper);
        var limitedBall = new L1Ball(Solve(limitedPenalty).Radius!.Value, lower, upper);

        object Race(IRegion region)
        {
            int nonZeros = Vectors.CountNonZero(Solve(region).X);
            var ball = new L1Ball(sizes.Sum());
            for (int growth = 0; growth < 200 && Vectors.CountNonZero(Solve(ball).X) < nonZeros; growth++)
                ball = new(1.005 * ball.Axes.Radius);
            var (theirs, ours) = Clock.Race(() => Solve(ball), () => Solve(region));
            return new
            {
                nonZeros,
                plainNonZeros = Vectors.CountNonZero(Solve(ball).X),
                ratio = ours / theirs,
            };
        }

        return new[] { Race(penalty), Race(limitedBall), Race(limitedPenalty) };
    }
}
