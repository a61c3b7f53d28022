namespace RkFw.Benchmarks;

/// <summary>RkFw's side of the comparison on quadratic programmes. Times leave out parsing the file, and include all that follows.</summary>
internal static class Programs
{
    public static object Solve(IEnumerable<string> paths)
    {
        var models = paths
            .Select(path => ModelText.Read(path, CancellationToken.None))
            .Select(model => (model, Form: (IQuadraticForm)model.ToObjective()))
            .ToList();
        static Solution Run(StatedModel model, IQuadraticForm form) =>
            FrankWolfe.Minimize(
                new Quadratic(form.Hessian!, form.Linear) { Constant = form.Constant },
                new Polytope(new(model.Rows, model.Columns.Values), CancellationToken.None),
                new() { TimeLimit = TimeSpan.FromSeconds(10) }
            );

        // The runtime optimises a method only once it has been called often.
        Clock.WarmUp(() => models.ForEach(each => Run(each.model, each.Form)));
        return models.ConvertAll(each =>
        {
            var solution = Run(each.model, each.Form);
            double[] times = [.. Enumerable.Range(0, 5).Select(_ => Clock.Once(() => Run(each.model, each.Form))).Order()];
            return new
            {
                seconds = times[2],
                status = $"{solution.Status}",
                value = solution.Value,
            };
        });
    }

    public static object KSparse(Problem problem, int k)
    {
        Solution? solution = null;
        double seconds = Clock.Median(() =>
            solution = FrankWolfe.Minimize(new Quadratic(problem.Matrix, problem.Targets), new KSparsePolytope(k, 1))
        );
        return new
        {
            seconds,
            status = $"{solution!.Status}",
            value = solution.Value,
        };
    }
}
