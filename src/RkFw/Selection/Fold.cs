using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>One split of the rows. Held-out rows are given weight 0, so no fold copies the matrix.</summary>
internal sealed class Fold
{
    private readonly int _heldOut;

    // The held-out rows, with their weights and their loss.
    private readonly int[] _testRows;
    private readonly double[] _testWeights;
    private readonly Loss _testLoss;

    /// <summary>The weight of its rows in the loss, beside that of all rows. It is 1 for a loss that is a mean.</summary>
    private readonly double _shareOfLoss;
    private readonly RowMoments? _testMoments;

    /// <param name="all">The model on all rows.</param>
    /// <param name="matrix">Its matrix, in any layout.</param>
    /// <param name="folds">The blocks.</param>
    /// <param name="heldOut">The block to be judged on.</param>
    /// <param name="moments">Each block's moments, if Gram matrices are to stand in for the data.</param>
    public Fold(LinearModel all, Matrix matrix, Folds folds, int heldOut, RowMoments[]? moments)
    {
        _heldOut = heldOut;
        _testRows = folds.RowsOf(heldOut);
        (_testWeights, _testLoss) = (Vectors.Gather(all.Rows.Weights, _testRows), all.Loss.OfRows(_testRows));
        double[] training = new double[all.Rows.Weights.Length];
        for (int i = 0; i < training.Length; i++)
            training[i] = folds.Trains(folds.BlockOf[i], heldOut) ? all.Rows.Weights[i] : 0;
        try
        {
            Training = all.Reweighted(training, matrix);
        }
        catch (ArgumentException fault)
        {
            throw new ArgumentException(
                $"In the rows that fold {heldOut + (folds.InTimeOrder ? 0 : 1)} learns from: {fault.Message}",
                fault
            );
        }

        Objective = Training;
        _shareOfLoss = Training.Rows.Total / all.Rows.Total;
        HeldOutWeight = all.Rows.Sums.Sum(_testWeights.Sum());
        if (moments is null)
            return;
        using var sum = RowMoments.Sum(all, moments.Where((_, block) => folds.Trains(block, heldOut)));
        Objective = (IObjective?)GramModel.From(Training, sum) ?? Training;
        _testMoments = moments[heldOut];
    }

    public LinearModel Training { get; }

    /// <summary>The same function as <see cref="Training"/>, in its fastest form.</summary>
    public IObjective Objective { get; }

    /// <summary>The total weight of the held-out rows.</summary>
    public double HeldOutWeight { get; }

    /// <summary>A region as the fold should see it. A loss that sums fewer rows gets as much less of a penalty.</summary>
    public IRegion Scaled(IRegion region) => (region as Region)?.Penalty?.Times(_shareOfLoss) ?? region;

    /// <summary>A solve's answer, kept in little memory and with nothing of the rows.</summary>
    public FoldModel Keep(Solver solver) => new(_heldOut, Training.Units, Atom.Of(solver.X), solver.FreeTerms);

    /// <summary>The fold's model with no features.</summary>
    public FoldModel NullModel() =>
        new(_heldOut, Training.Units, new(Training.Dimension), Training.FreeTermsAt(new double[Training.Dimension]));

    /// <summary>The mean loss on the held-out rows of a solve's answer on the others.</summary>
    [MethodImpl(Simd.Hot)]
    public double Score(Solver solver)
    {
        if (Objective is GramModel gram)
            return _testMoments!.MeanLoss(gram.Residual(solver.X));

        using var earlier = new Scratch(solver.EndedAtX ? 0 : Training.Scores);
        if (!solver.EndedAtX)
        {
            Training.Features.Multiply(solver.X, earlier.Span);
            Training.AddFreeTerms(earlier.Span, solver.FreeTerms);
        }

        // The audit's scores cover the held-out rows too.
        var all = solver.EndedAtX ? solver.Scores : earlier.Span;
        using var scores = new Scratch(_testRows.Length * _testLoss.Outputs);
        var next = scores.Span;
        for (int start = 0; start < all.Length; start += Training.Rows.Weights.Length, next = next[_testRows.Length..])
        {
            for (int i = 0; i < _testRows.Length; i++)
                next[i] = all[start + _testRows[i]];
        }

        // On a cluster, a process may hold none of them.
        return Training.Rows.Sums.Sum(_testRows.Length == 0 ? 0 : _testLoss.HeldOut(scores.Span, _testWeights)) / HeldOutWeight;
    }
}
