namespace RkFw.Data;

/// <summary>How well some rows are predicted.</summary>
/// <param name="Name">RMSE, R2, MAE, accuracy, AUC, deviance or the like.</param>
/// <param name="Value">The model's figure. An accuracy is a share from 0 to 1.</param>
/// <param name="Baseline">On held-out rows, the figure of a model with no features but the intercept, free columns and offsets.</param>
public sealed record Measure(string Name, double Value, double? Baseline = null);
