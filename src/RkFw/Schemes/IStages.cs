namespace RkFw;

/// <summary>
/// What a generated step acts on. Weights w stand for the point x + Σ wⱼ(sⱼ − x), where sⱼ is the atom of stage j; missing ones
/// are 0.
/// </summary>
public interface IStages
{
    /// <summary>Finds the next stage's atom, by calling the oracle at the point with these weights.</summary>
    /// <param name="weights">At most one for each stage so far.</param>
    void Probe(ReadOnlySpan<double> weights);

    /// <summary>Ends the step, by moving x to the point with these weights.</summary>
    /// <param name="weights">At most one for each stage.</param>
    void Move(ReadOnlySpan<double> weights);
}
