// Sets each kernel and the stepper beside its literal recurrence, and counts what their steps allocate.
using RkFw;
using Toolkit.Schemes;

const int N = 11,
    Steps = 60;
double[] centre = [.. Enumerable.Range(1, N).Select(j => Math.Sin(j))];

var matrix = DenseMatrix.FromRows([
    .. Enumerable.Range(0, N).Select(i => Enumerable.Range(0, N).Select(j => i == j ? 1.0 + j : 0).ToArray()),
]);
var quadratic = new Quadratic(matrix, [.. centre.Select((entry, j) => -(1 + j) * entry)]);
double[] average = new double[N],
    behind = new double[N],
    scratch = new double[ThreeEighthsKernel.ScratchLength(N)];
bool passed = true;

Check(
    "vanilla",
    new Vanilla(),
    1,
    (ref p, x, k) => VanillaKernel.Step(ref p, x, scratch, k),
    RungeKutta(
        [
            [],
        ],
        [1]
    )
);
Check(
    "two-thirds",
    new Multistep<TwoThirds>(),
    2,
    (ref p, x, k) => TwoThirdsKernel.Step(ref p, x, scratch, k),
    RungeKutta(
        [
            [],
            [2.0 / 3],
        ],
        [0.25, 0.75]
    )
);
Check(
    "two-thirds, too early",
    null,
    0,
    (ref p, x, k) => TwoThirdsKernel.Step(ref p, x, scratch, k),
    RungeKutta(
        [
            [],
            [2.0 / 3],
        ],
        [0.25, 0.75]
    )
);
Check(
    "three-eighths",
    new Multistep<ThreeEighths>(),
    1,
    (ref p, x, k) => ThreeEighthsKernel.Step(ref p, x, scratch, k),
    RungeKutta(
        [
            [],
            [1.0 / 3],
            [-1.0 / 3, 1],
            [1, -1, 1],
        ],
        [0.125, 0.375, 0.375, 0.125]
    )
);

double[] mean = new double[N],
    z = new double[N];
Check(
    "averaged",
    new Averaged(0.7),
    1,
    (ref p, x, k) => AveragedKernel.Step(ref p, x, average, scratch, k, power: 0.7),
    (x, k) =>
    {
        mean = Mix(mean, Oracle(x), Math.Pow(Gamma(k), 0.7));
        return Mix(x, mean, Gamma(k));
    }
);

mean = new double[N];
Check(
    "lookahead",
    new Lookahead(),
    1,
    (ref p, x, k) => LookaheadKernel.Step(ref p, x, average, behind, scratch, k),
    (x, k) =>
    {
        mean = Mix(mean, Oracle(x), Gamma(k));
        z = Mix(z, mean, Gamma(k));
        return Mix(z, mean, Gamma(k + 1));
    }
);

double[] memory = new double[LookingAheadKernel.MemoryLength(N)],
    meanOfFile = new double[N],
    zOfFile = new double[N];
LookingAheadKernel.Start(new double[N], memory);
Check(
    "looking-ahead",
    new Recurrence<LookingAhead>(),
    1,
    (ref p, x, k) => LookingAheadKernel.Step(ref p, x, memory, scratch, k),
    (x, k) =>
    {
        meanOfFile = Mix(meanOfFile, Oracle(x), Gamma(k));
        zOfFile = Mix(zOfFile, meanOfFile, Gamma(k));
        return Mix(zOfFile, meanOfFile, Gamma(k + 1));
    }
);

// From 0 on the cube, the vertex for ½‖x − 2‖² is 1, so a step of the recurrence goes 2/3 × 2/3 + 1/2 × (2/3 − 4/9) of the way.
var cube = default(FloatCube);
float[] point = [0],
    floatMemory = new float[2],
    floatScratch = new float[2];
LookingAheadKernel<float>.Step(ref cube, point, floatMemory, floatScratch, 1);
passed &= Math.Abs(point[0] - 5f / 9) < 1e-6;
long bytes = GC.GetAllocatedBytesForCurrentThread();
LookingAheadKernel<float>.Step(ref cube, point, floatMemory, floatScratch, 2);
passed &= GC.GetAllocatedBytesForCurrentThread() == bytes;

Console.Write(passed ? "All agree." : "");
return passed ? 0 : 1;

void Check(string name, Method method, int first, KernelStep kernel, Func<double[], int, double[]> literal)
{
    Array.Clear(average);
    Array.Clear(behind);
    Array.Fill(scratch, double.NaN);
    var problem = new Bowl(centre, new Atom(N));
    double[] x = new double[N],
        expected = new double[N];
    using var stepper = FrankWolfe.Begin(quadratic, Bowl.Ball, method ?? new Vanilla(), new() { Tolerance = 0, FirstIndex = first });
    for (int k = first; k < first + Steps; k++)
    {
        double expectedGap = Gradient(expected).Zip(expected, Oracle(expected)).Sum(entry => entry.First * (entry.Second - entry.Third));
        expected = literal(expected, k);
        long before = GC.GetAllocatedBytesForCurrentThread();
        double gap = kernel(ref problem, x, k);
        bool hasStepped = stepper.Step();
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        double error = Math.Max(Math.Abs(gap - expectedGap), Distance(expected, x));
        error = Math.Max(error, method is null ? 0 : Distance(expected, stepper.X.ToArray()));
        if (!hasStepped || !(error <= 1e-12) || (allocated > 0 && k > first + Steps / 2))
        {
            Console.WriteLine($"{name} at k = {k}: off by {error}, with {allocated} bytes allocated.");
            passed = false;
        }
    }
}

// x̄ᵢ = x + Σⱼ Aᵢⱼξⱼ and ξᵢ = γ(k + ωᵢ)(LMO(∇f(x̄ᵢ)) − x̄ᵢ), then x ← x + Σ βᵢξᵢ.
Func<double[], int, double[]> RungeKutta(double[][] a, double[] b) =>
    (x, k) =>
    {
        List<double[]> xi = [];
        double[] Sum(double[] row) => [.. x.Select((entry, j) => entry + row.Select((factor, i) => factor * xi[i][j]).Sum())];
        foreach (double[] row in a)
            xi.Add([.. Oracle(Sum(row)).Zip(Sum(row), (s, entry) => Gamma(k + row.Sum()) * (s - entry))]);
        return Sum(b);
    };

double[] Gradient(double[] x) => [.. x.Select((entry, j) => (1 + j) * (entry - centre[j]))];

double[] Oracle(double[] x)
{
    var (best, slope) = Gradient(x).Index().MaxBy(entry => Math.Abs(entry.Item));
    return [.. x.Select((_, j) => j == best ? -2.0 * Math.Sign(slope) : 0)];
}

static double Gamma(double k) => 2 / (2 + k);

static double[] Mix(double[] from, double[] to, double t) => [.. from.Zip(to, (a, b) => a + t * (b - a))];

static double Distance(double[] a, double[] b) => a.Zip(b, (p, q) => Math.Abs(p - q)).Sum();

internal delegate double KernelStep(ref Bowl problem, double[] x, int k);

/// <summary>½ Σ (1 + j)(xⱼ − centreⱼ)² on a built-in region.</summary>
internal readonly ref struct Bowl(ReadOnlySpan<double> centre, Atom atom) : IProblem
{
    public static readonly L1Ball Ball = new(2);
    private readonly ReadOnlySpan<double> _centre = centre;

    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        for (int j = 0; j < x.Length; j++)
            gradient[j] = (1 + j) * (x[j] - _centre[j]);
    }

    public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex)
    {
        Ball.Minimize(gradient, atom);
        atom.AsDense().CopyTo(vertex);
    }
}

internal readonly struct FloatCube : IProblem<float>
{
    public void Gradient(ReadOnlySpan<float> x, Span<float> gradient) => gradient[0] = x[0] - 2;

    public void Vertex(ReadOnlySpan<float> gradient, Span<float> vertex) => vertex[0] = -float.CopySign(1, gradient[0]);
}
