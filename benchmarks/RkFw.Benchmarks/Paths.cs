namespace RkFw.Benchmarks;

/// <summary>RkFw's side of the comparisons of paths and cross-validation. Times include setting the model up.</summary>
internal static class Paths
{
    private static readonly ModelOptions AsGlmnet = new() { Intercept = true, Standardize = true };

    public static object Path(Problem problem, double[] radii)
    {
        IReadOnlyList<Solution> path = [];
        double seconds = Clock.Median(() => path = FrankWolfe.Path(problem.Objective(AsGlmnet), radius => new L1Ball(radius), radii));
        return new
        {
            seconds,
            gap = WorstGap(path),
            passes = path.Sum(solution => solution.GradientCalls),
        };
    }

    public static object CrossValidate(Problem problem, double[] radii)
    {
        // The live heap is read after a full collection at every tenth radius, in a run of its own.
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var watch = new HeapWatch();
        var validation = Run(watch);
        return new
        {
            seconds = Clock.Median(() => Run(null)),
            gap = WorstGap(validation.Fits.Select(fit => fit.Solution)),
            peak = watch.Peak - before,
        };

        CrossValidation Run(HeapWatch? progress) =>
            CrossValidation.Run(problem.Objective(AsGlmnet), radius => new L1Ball(radius), new() { Radii = radii, Progress = progress });
    }

    private static double WorstGap(IEnumerable<Solution> solutions) =>
        solutions.Max(solution =>
            solution.Status == Status.Converged
                ? solution.Gap / solution.StartSize
                : throw new InvalidOperationException($"A solve ended as {solution.Status}.")
        );

    private sealed class HeapWatch : IProgress<ValidatedFit>
    {
        private long _answers;
        private int _count;

        public long Peak { get; private set; }

        public void Report(ValidatedFit value)
        {
            _answers += (long)sizeof(double) * value.Solution.X.Length;
            if (_count++ % 10 == 0)
                Peak = Math.Max(Peak, GC.GetTotalMemory(forceFullCollection: true) - _answers);
        }
    }
}
