// Projects a matrix on the Birkhoff polytope, through nothing but the API of the first release. Takes a file of its entries and a gap.
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using RkFw;

double[] target = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(args[0]).AsSpan()).ToArray();
int n = target.Length;
int[] counting = [.. Enumerable.Range(0, n + 1)];
var identity = SparseMatrix.FromCompressedColumns([.. Enumerable.Repeat(1.0, n)], counting[..n], counting, n, n);
var options = new SolveOptions
{
    Tolerance = 0,
    AbsoluteTolerance = double.Parse(args[1], CultureInfo.InvariantCulture),
    TimeLimit = TimeSpan.FromMinutes(1),
};

List<double> times = [];
Solution solution;
do
{
    long began = Stopwatch.GetTimestamp();
    solution = FrankWolfe.Minimize(new LeastSquares(identity, target), new BirkhoffPolytope((int)Math.Sqrt(n)), options);
    times.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
} while (times.Sum() < 3);

Console.WriteLine(JsonSerializer.Serialize(new { seconds = times.Order().ElementAt(times.Count / 2), x = solution.X }));
