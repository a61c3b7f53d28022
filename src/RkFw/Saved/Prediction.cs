namespace RkFw;

/// <summary>What a <see cref="SavedModel"/> says of one row.</summary>
public sealed class Prediction
{
    internal Prediction(double value, string? label = null, double[]? probabilities = null)
    {
        Value = value;
        Label = label;
        Probabilities = probabilities ?? [];
    }

    /// <summary>
    /// The predicted target or mean count. For the logistic loss it is the probability of the positive class, and for the
    /// multinomial that of <see cref="Label"/>.
    /// </summary>
    public double Value { get; }

    /// <summary>The likeliest class; null for a regression.</summary>
    public string? Label { get; }

    /// <summary>The probability of each of <see cref="SavedModel.Classes"/>.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>The columns in which the row has a level that the model never saw, and that so weighed 0.</summary>
    public IReadOnlyList<string> UnseenLevels { get; internal set; } = [];
}
