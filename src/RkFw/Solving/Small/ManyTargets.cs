namespace RkFw;

/// <summary>Shares out the targets of one matrix among the threads.</summary>
internal static class ManyTargets
{
    /// <summary>Enough for a thread that is held up to leave its share to the others.</summary>
    private const int ChunksAThread = 8;

    public static Solution[] Solve(
        Matrix matrix,
        IReadOnlyList<double[]> targets,
        IRegion region,
        SolveOptions options,
        CancellationToken cancellation
    )
    {
        for (int i = 0; i < targets.Count; i++)
        {
            if (targets[i]?.Length != matrix.Rows || Vectors.IndexOfNonFinite(targets[i]) >= 0)
            {
                throw new ArgumentException(
                    $"targets[{i}] must hold {matrix.Rows} finite numbers, one for each row of the matrix.",
                    nameof(targets)
                );
            }
        }

        var model = new LeastSquares(matrix, new double[matrix.Rows]);
        Solver.RegionFor(model, region);
        bool sharesGram = OneStepSolve.Suits(options) && region is Box && Plan.SharesGram(TableSize.Of(model));
        using var gram = sharesGram ? AtomImages.WholeHessian(model, model.Rows.Weights) : null;

        var solutions = new Solution[targets.Count];
        int chunks = Math.Clamp(targets.Count / 16, Math.Min(targets.Count, 2), ChunksAThread * Workers.Allowed);

        // A user's callback or oracle is only ever called from one thread.
        bool isParallel = options.Callback is null && region is Region { HasCheapOracle: true } and not ProductRegion;
        var each = options with { MaxThreads = isParallel ? 1 : options.MaxThreads };
        void SolveChunk(int chunk)
        {
            using var threads = Workers.Allow(each.MaxThreads);
            var own = new LeastSquares(matrix, model.Loss.Targets);
            var box = gram is null ? null : (Box)region;
            var oneStep = box is null ? null : new OneStepSolve(own, box, each);

            using var programme = box is null ? null : new ActiveSetQp(new(box.Lower, box.Upper));
            var (start, count) = Workers.Share(targets.Count, chunk, chunks, 1);
            for (int i = start; i < start + count; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                targets[i].CopyTo(own.Loss.Targets, 0);
                solutions[i] = oneStep?.TrySolve(gram!, programme)
                    ?? FrankWolfe.Minimize(new LeastSquares(matrix, targets[i]), region, each, cancellation);
            }
        }

        if (chunks > 0)
            Workers.For(chunks, SolveChunk, share: isParallel);
        return solutions;
    }
}
