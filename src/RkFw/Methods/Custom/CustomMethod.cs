namespace RkFw;

/// <summary>
/// The base of a method of your own. It works with every objective, region and step rule, and gets the same caches and the same audit
/// as the built-in ones.
/// </summary>
public abstract class CustomMethod : Method
{
    private readonly bool _keepsAtoms;

    /// <summary>Creates the method. Keep it immutable, so that solves can share it.</summary>
    protected CustomMethod() { }

    /// <summary>Creates a method that may take away steps.</summary>
    /// <param name="keepsAtoms">Whether x is kept as a mixture of atoms. Every step then goes towards an atom or away from one, by a line search.</param>
    protected CustomMethod(bool keepsAtoms) => _keepsAtoms = keepsAtoms;

    internal sealed override StepRule RuleFor(StepOptions options) => _keepsAtoms ? LineSearchRule(options) : base.RuleFor(options);

    internal sealed override IMethodState Begin(Run run)
    {
        var moves = _keepsAtoms ? new ActiveSetMoves(run) : null;
        var view = new MethodRun(run, moves);
        var step = Begin(view);
        return moves?.Repeat(() => view.Take(step)) ?? Repeat(() => view.Take(step));
    }

    /// <summary>Sets up what one solve keeps between steps, and returns its step.</summary>
    /// <param name="run">The solve. A step calls <see cref="MethodRun.StepTowards"/> once; one that does not ends the solve.</param>
    protected abstract Action Begin(MethodRun run);
}
