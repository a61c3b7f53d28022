namespace RkFw;

/// <summary>What a row's score is of its prediction.</summary>
internal enum Link
{
    Identity,
    Log,
    Logit,

    /// <summary>There is a score for each class, and their softmax is the classes' probabilities.</summary>
    Softmax,
}
