// Minimises an expectation from sampled gradients: E ½‖x − ξ‖² on the cube from −1 to 1, where ξ is a mean plus skewed noise.
// Vanilla Frank-Wolfe follows the sign of each sample, and so settles at the noise's median. Averaging the gradients finds its mean.
using RkFw;
using RkFw.Schemes;

const int N = 20;
double[] mean = [.. Enumerable.Range(0, N).Select(j => 0.8 * Math.Sin(j))];
Sampled forAveraging = new(mean, new(1)),
    forVanilla = new(mean, new(1));
double[] averaged = new double[N],
    vanilla = new double[N],
    memory = new double[StochasticKernel.MemoryLength(N)],
    scratch = new double[StochasticKernel.ScratchLength(N)];
StochasticKernel.Start(averaged, memory);

// The gap of a sampled gradient is no bound, so this prints f − f*, which is known here.
double Excess(double[] x) => x.Zip(mean, (entry, best) => (entry - best) * (entry - best) / 2).Sum();
Console.WriteLine("samples    stochastic    vanilla");
for (int k = 1, shown = 100; k <= 1_000_000; k++)
{
    StochasticKernel.Step(ref forAveraging, averaged, memory, scratch, k);
    VanillaKernel.Step(ref forVanilla, vanilla, scratch, k);
    if (k != shown)
        continue;
    Console.WriteLine($"{k:N0}".PadRight(11) + $"{Excess(averaged):0.0e0}".PadRight(14) + $"{Excess(vanilla):0.0e0}");
    shown *= 10;
}

return Excess(averaged) < Excess(vanilla) / 100 ? 0 : 1;

/// <summary>Each gradient is that of one draw of ξ.</summary>
internal readonly struct Sampled(double[] mean, Random random) : IProblem
{
    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        for (int j = 0; j < x.Length; j++)
            gradient[j] = x[j] - (mean[j] - Math.Log(1 - random.NextDouble()) - 1);
    }

    public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex)
    {
        for (int j = 0; j < vertex.Length; j++)
            vertex[j] = gradient[j] > 0 ? -1 : 1;
    }
}
