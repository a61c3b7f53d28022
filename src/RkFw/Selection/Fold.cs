namespace RkFw;

/// <summary>One split of the rows. Held-out rows are given weight 0, so no fold copies the matrix.</summary>
internal sealed class Fold(LinearModel all, bool[] heldOut)
{
    private readonly double[] _testWeights = [.. all.RowWeights.Select((weight, i) => heldOut[i] ? weight : 0)];

    public LinearModel Training { get; } = all.Reweighted([.. all.RowWeights.Select((weight, i) => heldOut[i] ? 0 : weight)]);

    /// <summary>Deals the shuffled rows out in turn, one class after the other, so that each fold gets its share of both.</summary>
    public static Fold[] Split(LinearModel model, int count, int seed)
    {
        int[] rows = [.. Enumerable.Range(0, model.Rows).Where(i => model.RowWeights[i] > 0)];
        new Random(seed).Shuffle(rows);
        var classes = rows.GroupBy(i => model.Loss is LogisticLoss ? model.Loss.Targets[i] : 0).ToArray();
        if (classes.Min(group => group.Count()) < 2)
        {
            throw new ArgumentException(
                $"Cross-validation needs at least two rows{(model.Loss is LogisticLoss ? " of each class" : "")}. "
                    + "With fewer, give the radius yourself.",
                nameof(model)
            );
        }

        bool[][] heldOut = [.. Enumerable.Range(0, Math.Min(count, rows.Length)).Select(_ => new bool[model.Rows])];
        foreach (var (turn, row) in classes.SelectMany(group => group).Index())
            heldOut[turn % heldOut.Length][row] = true;
        return [.. heldOut.Select(mask => new Fold(model, mask))];
    }

    /// <summary>The mean loss on the held-out rows of a point fitted to the others.</summary>
    public double Score(double[] x)
    {
        double[] scores = Training.GetCoefficients(x).Predict(all.Features.Matrix);
        using var unused = new Scratch(scores.Length);
        return all.Loss.Evaluate(scores, 0, _testWeights, unused.Span, unused.Span).Value / _testWeights.Sum();
    }
}
