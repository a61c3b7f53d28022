namespace RkFw;

/// <summary>How a correction's step went.</summary>
internal enum Outcome
{
    Moved,

    /// <summary>It moved, but the gap has not halved for a while. The loop finds this out, and not the correction.</summary>
    Slow,

    /// <summary>Its inner solver failed, and x is where it was. Another correction may succeed.</summary>
    Failed,

    /// <summary>No move makes progress, and x is where it was.</summary>
    Finished,
}

/// <summary>Minimises f over a part of the region that holds x and the oracle's new atom. It knows of no other correction.</summary>
internal interface ICorrection : IDisposable
{
    /// <summary>What it has to tell the plan about its atoms.</summary>
    Standing Standing => default;

    /// <summary>Moves the run's measured x, and leaves it fresh.</summary>
    Outcome Step();

    /// <summary>x with its atoms, in a form that later steps leave alone.</summary>
    Decomposition Decompose();

    /// <summary>x as a start for any other correction.</summary>
    Decomposition HandOver() => Decompose();

    /// <summary>Carries on in another region that holds x, keeping what it has worked out, if it can.</summary>
    bool TryEnlarge(Region region) => false;
}
