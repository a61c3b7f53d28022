using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>One split of the rows. Held-out rows are given weight 0, so no fold copies the matrix.</summary>
internal sealed class Fold
{
    private readonly double[] _weights;
    private readonly int[] _blockOf;
    private readonly int _heldOut;
    private readonly RowMoments? _testMoments;

    /// <param name="all">The model on all rows.</param>
    /// <param name="matrix">Its matrix, in any layout.</param>
    /// <param name="folds">The blocks.</param>
    /// <param name="heldOut">The block to be judged on.</param>
    /// <param name="moments">Each block's moments, if Gram matrices are to stand in for the data.</param>
    public Fold(LinearModel all, Matrix matrix, Folds folds, int heldOut, RowMoments[]? moments)
    {
        (_weights, _blockOf, _heldOut) = (all.Rows.Weights, folds.BlockOf, heldOut);
        double[] training = new double[_weights.Length];
        for (int i = 0; i < training.Length; i++)
            training[i] = folds.Trains(_blockOf[i], heldOut) ? _weights[i] : 0;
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
        if (moments is null)
            return;
        using var sum = RowMoments.Sum(all, moments.Where((_, block) => folds.Trains(block, heldOut)));
        Objective = (IObjective?)GramModel.From(Training, sum) ?? Training;
        _testMoments = moments[heldOut];
    }

    public LinearModel Training { get; }

    /// <summary>The same function as <see cref="Training"/>, in its fastest form.</summary>
    public IObjective Objective { get; }

    /// <summary>The mean loss on the held-out rows of a solve's answer on the others.</summary>
    [MethodImpl(Sweep.Hot)]
    public double Score(Solver solver)
    {
        if (Objective is GramModel gram)
            return _testMoments!.MeanLoss(gram.Residual(solver.X));

        // The solve's own scores cover the held-out rows too.
        if (!solver.EndedAtX || solver.Run.X is not LinearIterate iterate)
        {
            iterate = new(Training);
            iterate.Place(solver.X);
            iterate.Fit.Fit(iterate.Cache);
        }

        double[] weights = Pool.Rent(_weights.Length);
        for (int row = 0; row < _weights.Length; row++)
            weights[row] = _blockOf[row] == _heldOut ? _weights[row] : 0;
        double total = Training.Rows.Sums.Sum(Vectors.Sum(weights.AsSpan(0, _weights.Length))),
            loss = iterate.Fit.LossOn(iterate.Cache, weights);
        Pool.Return(weights);
        return loss / total;
    }
}
