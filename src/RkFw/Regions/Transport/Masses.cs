namespace RkFw;

/// <summary>
/// A transport problem's marginals as whole numbers, so that flows are exact. By Orden's perturbation each row has a little more, which one
/// column takes. No basis then has an empty arc, so every pivot gains and none can cycle.
/// </summary>
internal sealed class Masses
{
    /// <summary>The total has this many bits, and the perturbation this many more below them.</summary>
    private const int Bits = 90,
        PerturbationBits = 32;

    private readonly int _exponent;

    public Masses(double[] rows, double[] columns)
    {
        _exponent = Math.ILogB(Math.Max(Vectors.Sum(rows), double.Epsilon)) - Bits;
        Int128 Whole(double mass) => (Int128)Math.ScaleB(mass, -_exponent) << PerturbationBits;
        OfNodes = [.. rows.Select(Whole), .. columns.Select(Whole)];

        // The totals differ by rounding, which the largest column can best take up.
        int largest = rows.Length + Vectors.IndexOfMaxMagnitude(columns);
        OfNodes[largest] -= OfNodes.Select((mass, node) => node < rows.Length ? -mass : mass).Aggregate((sum, mass) => sum + mass);
        ActiveRows = [.. Enumerable.Range(0, rows.Length).Where(row => OfNodes[row] > 0)];
        foreach (int row in ActiveRows)
            OfNodes[row]++;
        OfNodes[largest] += ActiveRows.Length;
    }

    /// <summary>The rows' masses, and then the columns'.</summary>
    public Int128[] OfNodes { get; }

    /// <summary>The rows that have any.</summary>
    public int[] ActiveRows { get; }

    /// <summary>A flow in the user's units, without the perturbation.</summary>
    public double ToDouble(Int128 flow) => Math.ScaleB((double)((flow + (1L << (PerturbationBits - 1))) >> PerturbationBits), _exponent);
}
