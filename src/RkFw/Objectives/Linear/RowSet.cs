using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The rows of a model that this process holds, with their weights, and the way to sums over all of them.</summary>
internal sealed class RowSet
{
    /// <summary>Scores whose squares sum to less than this overflow no loss, so a weight of 0 is enough to hide them.</summary>
    private const double SafeSquaredNorm = 1e200;

    private readonly bool _hasExcludedRows;

    public RowSet(double[] weights, RowSums sums)
    {
        Weights = weights;
        Sums = sums;
        int idle = weights.AsSpan().Count(0.0);
        _hasExcludedRows = idle > 0;
        Span<double> totals = [Vectors.Sum(weights), weights.Length - idle];
        sums.Sum(totals);
        Total = Require.Positive(totals[0], "The sum of RowWeights");
        Count = (long)totals[1];

        bool leads = sums.Min(idle < weights.Length ? sums.Rank : sums.Ranks) == sums.Rank;
        Reference = leads ? Vectors.IndexOfMaxMagnitude(weights) : null;
    }

    public double[] Weights { get; }

    public RowSums Sums { get; }

    public double Total { get; private set; }

    /// <summary>How many rows have weight, in all processes.</summary>
    public long Count { get; }

    /// <summary>A row that has weight. Just one process has it, and speaks for all where any typical value will do.</summary>
    public int? Reference { get; }

    /// <summary>Makes the weights sum to 1.</summary>
    public void Normalise()
    {
        TensorPrimitives.Divide<double>(Weights, Total, Weights);
        Total = 1;
    }

    /// <summary>Clears the scores of rows of weight 0, if any is so wild that it would spoil a sum even so.</summary>
    public void ClearExcludedRows(Span<double> scores)
    {
        if (!_hasExcludedRows || Vectors.Dot(scores, scores) < SafeSquaredNorm)
            return;
        for (int i = 0; i < scores.Length; i++)
            scores[i] = Weights[i % Weights.Length] == 0 ? 0 : scores[i];
    }

    public double Mean(ReadOnlySpan<double> values) => Sums.Sum(Vectors.Dot(Weights, values)) / Total;

    /// <summary>The least and the greatest value among the rows that have weight.</summary>
    public (double Low, double High) Range(ReadOnlySpan<double> values)
    {
        Span<double> ends = [double.NegativeInfinity, double.NegativeInfinity];
        for (int i = 0; i < Weights.Length; i++)
        {
            if (Weights[i] > 0)
            {
                ends[0] = double.MaxNative(ends[0], -values[i]);
                ends[1] = double.MaxNative(ends[1], values[i]);
            }
        }

        Sums.Max(ends);
        return (-ends[0], ends[1]);
    }
}
