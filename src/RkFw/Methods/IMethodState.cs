namespace RkFw;

/// <summary>What a method keeps from one step of a solve to the next.</summary>
internal interface IMethodState
{
    /// <summary>The corrections that have run, if the method has any.</summary>
    string? Route => null;

    /// <summary>Takes one step, and returns false, having moved nothing, if no step makes progress.</summary>
    /// <remarks>Before each call the run has the gradient, the oracle's atom and the gap at x.</remarks>
    bool Step();

    /// <summary>x with its atoms, in a form that later steps leave alone; null if the method keeps no atoms.</summary>
    Decomposition? Decompose() => null;

    /// <summary>Carries on in a larger region, with all that it has worked out, if it can.</summary>
    bool TryEnlarge(Region region) => false;
}
