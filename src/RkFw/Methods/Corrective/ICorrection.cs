namespace RkFw;

/// <summary>Minimises f over a part of the region that holds x and the oracle's new atom. The region decides what part.</summary>
internal interface ICorrection : IDisposable
{
    /// <summary>Whether the answer has grown into one that <see cref="Successor"/> is faster on.</summary>
    bool IsOutgrown => false;

    /// <inheritdoc cref="IMethodState.IsLight"/>
    bool IsLight => false;

    /// <summary>Moves the run's measured x, and leaves it fresh. False, with x as it was, if no move makes progress.</summary>
    bool Step();

    /// <summary>x with its atoms, in a form that later steps leave alone.</summary>
    Decomposition Decompose();

    /// <summary>Carries on in another region that holds x, keeping what it has worked out, if it can.</summary>
    bool TryEnlarge(Region region) => false;

    /// <summary>Another correction to carry on from x, for a problem on which this one makes slow headway; null if there is none.</summary>
    ICorrection? Successor() => null;
}
