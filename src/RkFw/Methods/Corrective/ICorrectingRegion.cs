namespace RkFw;

/// <summary>A region with a correction of its own, which serves some objectives better than the hull of its atoms does.</summary>
internal interface ICorrectingRegion
{
    /// <summary>If the run will begin with that correction, a point to start from that costs no call of the oracle.</summary>
    double[]? StartOfCorrection(Run run);

    /// <summary>Whether the run should now take that correction, given the steps that it has spent on atoms.</summary>
    bool IsCorrectionDue(Run run);

    ICorrection NewCorrection(Run run);
}
