namespace RkFw;

/// <summary>A fitted linear model in the units of its data: a row a has the score a · Weights + Intercept.</summary>
public sealed class Coefficients
{
    internal Coefficients(double[] weights, double intercept) => (Weights, Intercept) = (weights, intercept);

    /// <summary>One weight a column.</summary>
    public double[] Weights { get; }

    /// <summary>The intercept, or 0 if the model has none.</summary>
    public double Intercept { get; }

    /// <summary>The score of each row: the prediction of a regression, the log-odds of the positive class, or the log of a mean count.
    /// Offsets are not added.</summary>
    /// <exception cref="ArgumentException">The matrix has another number of columns.</exception>
    public double[] Predict(Matrix rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Require.Length(Weights, rows.Columns, "the matrix's columns");
        return Array.ConvertAll(rows.Multiply(Weights), score => score + Intercept);
    }
}
