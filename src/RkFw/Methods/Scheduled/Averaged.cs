namespace RkFw;

/// <summary>Chen and Sun's AvgFW: s̄ ← s̄ + γᵖ(s − s̄), then x ← x + γ(s̄ − x), with s̄ starting at x₀.</summary>
/// <param name="power">p. A smaller one forgets old atoms sooner.</param>
/// <exception cref="ArgumentOutOfRangeException">p is not above 0 and at most 1.</exception>
public sealed class Averaged(double power = 1) : Method
{
    private readonly double _power = power is > 0 and <= 1
        ? power
        : throw new ArgumentOutOfRangeException(nameof(power), power, "power must be above 0 and at most 1.");

    internal override IMethodState Begin(Run run)
    {
        var average = run.X.Copy();
        return Repeat(() =>
        {
            double beta = run.Schedule.Gamma(_power);
            average.Combine(1 - beta, average, [run.Vertex], [beta]);
            return run.Moves.Towards(average, run.Schedule.Gamma());
        });
    }
}
