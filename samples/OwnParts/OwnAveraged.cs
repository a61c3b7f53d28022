using RkFw;

namespace OwnParts;

/// <summary>Chen and Sun's AvgFW: s̄ ← s̄ + γᵖ(s − s̄), then x ← x + γ(s̄ − x).</summary>
public sealed class OwnAveraged(double power = 1) : CustomMethod
{
    protected override Action Begin(MethodRun run)
    {
        var average = run.CopyX();
        return () =>
        {
            average.MoveTowards(run.Vertex, run.Gamma(power));
            run.StepTowards(average, run.Gamma());
        };
    }
}
