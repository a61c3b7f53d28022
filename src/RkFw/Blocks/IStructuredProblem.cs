namespace RkFw;

/// <summary>Training examples for a <see cref="StructuredSvm"/>, each with an oracle of its own. It is called from one thread.</summary>
public interface IStructuredProblem
{
    /// <summary>The number of examples.</summary>
    int Examples { get; }

    /// <summary>The number of weights.</summary>
    int Dimension { get; }

    /// <summary>Finds the labelling y with the greatest Δ(y) − w · ψ(y), where ψ(y) = φ(true) − φ(y), and Δ is 0 for the true labelling.</summary>
    /// <param name="example">Which example, from 0.</param>
    /// <param name="weights">w.</param>
    /// <param name="difference">It arrives empty; add ψ(y) to it. An inexact search sets its <see cref="Atom.Slack"/>.</param>
    /// <returns>Δ(y).</returns>
    double MostViolated(int example, ReadOnlySpan<double> weights, Atom difference);
}
