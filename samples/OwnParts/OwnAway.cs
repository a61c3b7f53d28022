using RkFw;

namespace OwnParts;

/// <summary>Away-step Frank-Wolfe: away from the worst atom of x if that is steeper, and else towards the oracle's.</summary>
public sealed class OwnAway() : CustomMethod(keepsAtoms: true)
{
    protected override Action Begin(MethodRun run) =>
        () =>
        {
            if (run.AwayGap <= run.Gap || !run.TryStepAway())
                run.StepTowards(run.Vertex, share: 1);
        };
}
