namespace RkFw;

/// <summary>
/// The base of a method of your own. It works with every objective, region and step rule, and gets the same caches and the same audit
/// as the built-in ones.
/// </summary>
public abstract class CustomMethod : Method
{
    /// <summary>Creates the method. Keep it immutable, so that solves can share it.</summary>
    protected CustomMethod() { }

    internal sealed override IMethodState Begin(Run run)
    {
        var view = new MethodRun(run);
        var step = Begin(view);
        return Repeat(() => view.Take(step));
    }

    /// <summary>Sets up what one solve keeps between steps, and returns its step.</summary>
    /// <param name="run">The solve. A step calls <see cref="MethodRun.StepTowards"/> once; one that does not ends the solve.</param>
    protected abstract Action Begin(MethodRun run);
}
