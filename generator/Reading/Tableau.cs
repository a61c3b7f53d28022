using System.Numerics;

namespace RkFw.Generator;

/// <summary>An explicit Butcher tableau with the schedule's constant. Row i of <paramref name="A"/> has i entries.</summary>
internal sealed record Tableau(Rational[][] A, Rational[] B, Rational[] Nodes, Rational StepConstant)
{
    public int Stages => B.Length;

    /// <summary>The least common denominator of all entries, or null if it is longer than the given bits.</summary>
    public BigInteger? CommonDenominator(int mostBits = int.MaxValue)
    {
        var common = BigInteger.One;
        foreach (var entry in A.SelectMany(row => row).Concat(B).Concat(Nodes).Append(StepConstant))
        {
            common = Integers.Lcm(common, entry.Denominator);
            if (common.Bits() > mostBits)
                return null;
        }

        return common;
    }

    /// <summary>The stages that the move depends on, directly or through a later stage.</summary>
    public int[] UsedStages()
    {
        var used = new List<int>();
        for (int i = Stages - 1; i >= 0; i--)
        {
            if (B[i].Sign != 0 || used.Any(later => A[later][i].Sign != 0))
                used.Insert(0, i);
        }

        return [.. used];
    }

    public Tableau Keep(int[] stages) =>
        new(
            [.. stages.Select((stage, count) => stages.Take(count).Select(earlier => A[stage][earlier]).ToArray())],
            [.. stages.Select(stage => B[stage])],
            [.. stages.Select(stage => Nodes[stage])],
            StepConstant
        );
}

/// <summary>A tableau with the rest of its file.</summary>
/// <param name="Tableau">The coefficients.</param>
/// <param name="Keys">Where each part stands, for diagnostics.</param>
/// <param name="Approximated">Whether reading had to round: a square root, or fractions too long to certify.</param>
/// <param name="Places">The most decimal places that an entry was written with.</param>
internal sealed record TableauFile(Tableau Tableau, Keys Keys, bool Approximated, int Places)
{
    public required Heading Heading { get; init; }

    public int? Order { get; init; }

    /// <summary>Where a stage's weight is written, or else all the weights.</summary>
    public Token WeightToken(int? stage) =>
        stage is { } index && Keys[Keys.B]!.Items is { } items && items.Count == Tableau.Stages && !items[0].IsArray
            ? items[index].Token
            : Keys[Keys.B]!.Token;

    /// <summary>Where a stage's node is written, or else its row of A.</summary>
    public Token NodeToken(int stage)
    {
        var list = Keys[Keys.C] ?? Keys[Keys.A] ?? Keys[Keys.Alpha]!;
        int index = stage - (Tableau.Stages - list.Items.Count);
        return index < 0 ? list.Token : list.Items[index].Token;
    }
}
