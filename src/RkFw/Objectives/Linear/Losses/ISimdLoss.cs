namespace RkFw;

/// <summary>One row's loss as a function of its score.</summary>
internal interface ISimdLoss
{
    /// <summary>Whether the loss has a <see cref="Prepare"/>, and is worth sharing between threads.</summary>
    static virtual bool IsCostly => false;

    /// <summary>
    /// The first half of a costly loss, which <see cref="At"/> is then given. It has a loop of its own, because a processor
    /// overlaps short chains of operations far better than one long one.
    /// </summary>
    static virtual T Prepare<T>(T score, T intercept)
        where T : struct, ILanes<T> => default;

    /// <summary>The loss at score + intercept, with its first derivative and a second one for Newton steps.</summary>
    T At<T>(T score, T intercept, T target, T targetTerm, T prepared, out T slope, out T curvature)
        where T : struct, ILanes<T>;
}
