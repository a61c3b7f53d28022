// One fit on the rows of several processes. Build it, then: mpirun -n 3 dotnet Cluster.dll
using System.Globalization;
using RkFw;
using RkFw.Schemes;

Cluster.Run(cluster =>
{
    // Each rank makes rows of its own, on which y = 2a − b.
    var random = new Random(cluster.Rank);
    double[][] rows = [.. Enumerable.Range(0, 100 * (1 + cluster.Rank)).Select(_ => new[] { Draw(), Draw(), Draw() })];
    double Draw() => random.NextDouble() - 0.5;
    var model = new LeastSquares(DenseMatrix.FromRows(rows), [.. rows.Select(row => 2 * row[0] - row[1])], cluster.Share());

    var exact = FrankWolfe.Minimize(model, new L1Ball(3));
    var stepped = FrankWolfe.Minimize(model, new L1Ball(3), new Multistep<Rk4>(), new() { MaxIterations = 1000 });
    if (cluster.Rank == 0)
    {
        Console.WriteLine($"corrective: {Show(exact, 3)}");
        Console.WriteLine($"rk4: {Show(stepped, 1)}");
    }
});

static string Show(Solution solution, int digits) =>
    string.Join(' ', solution.X.Select(entry => (Math.Round(entry, digits) + 0.0).ToString($"F{digits}", CultureInfo.InvariantCulture)));
