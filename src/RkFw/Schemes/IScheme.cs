using System.Diagnostics.CodeAnalysis;

namespace RkFw;

/// <summary>
/// A Runge-Kutta scheme. The generator writes one for each tableau file; solve with it through <see cref="Multistep{TScheme}"/>.
/// </summary>
public interface IScheme
{
    /// <summary>What the build proved of the scheme.</summary>
    static abstract Certificate Certificate { get; }

    /// <summary>Takes one step, as weights on the stages' atoms.</summary>
    /// <typeparam name="TStages">What applies the weights.</typeparam>
    /// <param name="stages">Holds x and the atoms found so far, the first of which is the oracle's answer at x.</param>
    /// <param name="c">The constant of the schedule γ(k) = c/(c + k).</param>
    /// <param name="k">The schedule's index.</param>
    [SuppressMessage("Naming", "CA1716", Justification = "Step is a keyword of Visual Basic, but only generated C# implements this.")]
    static abstract void Step<TStages>(ref TStages stages, double c, double k)
        where TStages : IStages;
}
