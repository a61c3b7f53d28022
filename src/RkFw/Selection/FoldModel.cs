namespace RkFw;

/// <summary>What one fold learned at one radius, from which its held-out rows can be predicted.</summary>
/// <param name="Block">The block of rows that it held out.</param>
/// <param name="Units">The way from its weights to the data's units.</param>
/// <param name="X">Its x, stored sparsely.</param>
/// <param name="FreeTerms">Its free terms' weights.</param>
internal sealed record FoldModel(int Block, DataUnits Units, Atom X, double[] FreeTerms)
{
    public Coefficients[] Coefficients() => Units.Convert(X.ToArray(), FreeTerms);
}
