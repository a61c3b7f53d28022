namespace RkFw;

/// <summary>
/// AvgFW with the oracle asked one step ahead: s̄ ← s̄ + γ(k)(s − s̄), z ← z + γ(k)(s̄ − z), then x ← z + γ(k + 1)(s̄ − z), with s̄
/// and z starting at x₀. It is not in Chen and Sun's paper, and its rate, near k⁻² on the 1-norm ball, is measured and not proved.
/// </summary>
public sealed class Lookahead : Method
{
    internal override IMethodState Begin(Run run)
    {
        var average = run.X.Copy();
        var behind = run.X.Copy();
        return Repeat(() =>
        {
            double gamma = run.Schedule.Gamma();
            average.Combine(1 - gamma, average, [run.Vertex], [gamma]);
            behind.Blend(behind, average, gamma);
            return run.Moves.Between(behind, average, run.Schedule.NextGamma());
        });
    }
}
