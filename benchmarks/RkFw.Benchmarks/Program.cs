using System.Globalization;
using System.Text.Json;
using RkFw.Benchmarks;

// One measurement a process, printed as JSON for peers/suites.py.
object? result = args switch
{
    ["solve", var path, var radius, var method, var steps, var tolerance, var threads] => Solving.Solve(
        Problem.Read(path),
        Number(radius),
        method,
        new()
        {
            MaxIterations = (int)Number(steps),
            Tolerance = Number(tolerance),
            MaxThreads = threads == "0" ? null : (int)Number(threads),
        }
    ),
    ["forms", var path, var lambda] => Forms.Compare(Problem.Read(path), Number(lambda)),
    ["pass", var path, var threads] => Solving.Pass(Problem.Read(path), (int)Number(threads)),
    ["path", var path, var radii] => Paths.Path(Problem.Read(path), Problem.Numbers(radii)),
    ["cross-validate", var path, var radii] => Paths.CrossValidate(Problem.Read(path), Problem.Numbers(radii)),
    ["region", var path, var kind, var size, var gap] => Regions.Solve(Problem.Read(path), kind, Number(size), Number(gap)),
    ["low-rank", var path, var radius, var gap] => Regions.Complete(Problem.Read(path), Number(radius), Number(gap)),
    ["svm", var path, var cost, var gap] => Regions.Machine(Problem.Read(path), Number(cost), Number(gap)),
    ["portfolio", var path, var floor, var sectors, var cap, var gap] => Regions.Portfolio(
        Problem.Read(path),
        Number(floor),
        (int)Number(sectors),
        Number(cap),
        Number(gap)
    ),
    ["programs", .. var paths] => Programs.Solve(paths),
    ["k-sparse", var path, var k] => Programs.KSparse(Problem.Read(path), (int)Number(k)),
    ["nnls", var path, var targets] => NonNegative.Solve(Problem.Read(path).Matrix, Problem.Numbers(targets)),
    ["birkhoff", var target, var gap] => Regions.Birkhoff(Problem.Numbers(target), Number(gap)),
    ["transport", var costs, var p, var q] => Transport.Plan(Problem.Numbers(costs), Problem.Numbers(p), Problem.Numbers(q)),
    ["align", var c1, var c2, var p, var q, var mode] => Transport.Align(
        Problem.Numbers(c1),
        Problem.Numbers(c2),
        Problem.Numbers(p),
        Problem.Numbers(q),
        once: mode == "once"
    ),
    ["match", var a, var b, var seed] => Transport.Match(Problem.Numbers(a), Problem.Numbers(b), (int)Number(seed)),
    ["words", var path, var mode] => Structured.Words(path, mode),
    ["classes", var rows, var labels, var lambda, var gap] => Structured.Classes(
        Problem.Numbers(rows),
        Problem.Numbers(labels),
        Number(lambda),
        Number(gap)
    ),
    ["lazy"] => Regions.Lazy(),
    ["held", var path, var radius] => Solving.Held(Problem.Read(path), Number(radius)),
    ["single", var path] => Solving.SinglePass(Problem.Read(path)),
    ["nuclear", var path] => Solving.Nuclear(Problem.Read(path)),
    ["completion", var path] => Files.Complete(path),
    ["read", var path] => Files.Read(path),
    ["write-parquet", var from, var to] => Files.WriteParquet<double>(from, to),
    ["write-floats", var from, var to] => Files.WriteParquet<float>(from, to),
    ["generate", var path] => Files.Generate(path),
    ["toolkit"] => Toolkit.Compare(),
    ["recurrences"] => Recurrences.Compare(),
    ["kernels"] => Kernels.Compare(),
    _ => null,
};

Console.WriteLine(result is null ? "Run benchmarks/run, which calls this program." : JsonSerializer.Serialize(result));
return result is null ? 2 : 0;

static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
