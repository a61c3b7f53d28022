namespace RkFw;

/// <summary>A loss of score − target that is nearly straight but for one rounded kink.</summary>
internal interface IKinkedLoss
{
    /// <summary>The slopes of its two straight parts.</summary>
    (double Least, double Greatest) SlopeRange { get; }

    /// <summary>For slopes within that range, writes the score − target at which the loss has each, and how fast that grows with it.</summary>
    void Invert(ReadOnlySpan<double> slopes, Span<double> residuals, Span<double> rates);
}
