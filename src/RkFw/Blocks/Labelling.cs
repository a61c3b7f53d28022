using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A labelling of one example, or a mean of several: the non-zeros of its ψ, its loss Δ, and its share of the example's dual weight.</summary>
internal sealed class Labelling(int[] indices, double[] values, double loss)
{
    /// <summary>What the object, its arrays and its products take beside the entries.</summary>
    private const int Overhead = 400;

    public double Loss => loss;

    public double Weight { get; set; }

    /// <summary>The weight that w holds of it, which lags behind while its block is being corrected.</summary>
    public double AppliedWeight { get; set; }

    /// <summary>Δ − w · ψ, when it was last scored.</summary>
    public double Violation { get; set; }

    /// <summary>The visits to its block since it last had weight.</summary>
    public int Idle { get; set; }

    /// <summary>ψ times the ψ of each labelling of its block.</summary>
    public List<double> Products { get; } = [];

    public long Bytes => Overhead + (long)indices.Length * (sizeof(int) + sizeof(double));

    /// <summary>Moves a vector's entries at some coordinates, which may repeat, into a new labelling.</summary>
    public static Labelling Gather(Span<double> vector, ReadOnlySpan<int> coordinates, double loss)
    {
        List<int> indices = new(coordinates.Length);
        List<double> values = new(coordinates.Length);
        foreach (int j in coordinates)
        {
            if (vector[j] == 0)
                continue;
            indices.Add(j);
            values.Add(vector[j]);
            vector[j] = 0;
        }

        return new([.. indices], [.. values], loss);
    }

    public ReadOnlySpan<int> Indices => indices;

    /// <summary>Two sums, so that neither waits for the other.</summary>
    [MethodImpl(Simd.Hot)]
    public double Dot(ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<int> at = indices;
        ReadOnlySpan<double> entries = values.AsSpan(0, at.Length);
        double even = 0,
            odd = at.Length % 2 == 1 ? entries[^1] * vector[at[^1]] : 0;
        for (int e = 1; e < at.Length; e += 2)
        {
            even += entries[e - 1] * vector[at[e - 1]];
            odd += entries[e] * vector[at[e]];
        }

        return even + odd;
    }

    [MethodImpl(Simd.Hot)]
    public void AddTo(Span<double> vector, double weight) => ShortColumn.AddTo(indices, values, weight, vector);
}
