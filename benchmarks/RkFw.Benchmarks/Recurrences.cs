using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RkFw.Benchmarks.Schemes;

namespace RkFw.Benchmarks;

/// <summary>What a recurrence file costs beside the same method by hand, and floats beside doubles.</summary>
internal static class Recurrences
{
    private delegate void Step<T>(ref Cube<T> problem, T[] x, T[] memory, T[] scratch, int k)
        where T : IFloatingPointIeee754<T>;

    public static object Compare()
    {
        List<object> runs = [];
        void Race(FormattableString name, string peer, Action first, Action second)
        {
            var (theirs, ours) = Clock.Race(first, second);
            runs.Add(
                new
                {
                    name = FormattableString.Invariant(name),
                    peer,
                    theirs,
                    ours,
                }
            );
        }

        foreach (int n in new[] { 10, 1000, 100_000 })
        {
            var byHand = Steps<double>(n, (ref p, x, memory, scratch, k) =>
                LookaheadKernel.Step(ref Doubles(ref p), x, memory.AsSpan(0, n), memory.AsSpan(n), scratch, k)
            );
            var generated = Steps<double>(n, (ref p, x, memory, scratch, k) =>
                LookingAheadKernel.Step(ref Doubles(ref p), x, memory, scratch, k)
            );
            Race($"The kernel from a file, n = {n:N0}", "`LookaheadKernel`", byHand, generated);
            if (n == 100_000)
            {
                Race(
                    $"That kernel on floats",
                    "On doubles",
                    generated,
                    Steps<float>(n, (ref p, x, memory, scratch, k) => LookingAheadKernel<float>.Step(ref p, x, memory, scratch, k))
                );
            }
        }

        var random = new Random(1);
        double[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
        foreach (var (rows, columns) in new[] { (20, 10), (500, 500) })
        {
            var f = new LeastSquares(DenseMatrix.FromColumnMajor(Noise(rows * columns), rows, columns), Noise(rows));
            Action Minimize(Method method) =>
                () => FrankWolfe.Minimize(f, new L1Ball(0.5), method, new() { Tolerance = 0, MaxIterations = 2000 });
            Race(
                $"The method from a file, squared {rows}×{columns}",
                "`Lookahead`",
                Minimize(new Lookahead()),
                Minimize(new Recurrence<LookingAhead>())
            );
        }

        return new { runs };
    }

    private static ref DoubleCube Doubles(ref Cube<double> cube) => ref Unsafe.As<Cube<double>, DoubleCube>(ref cube);

    private static Action Steps<T>(int n, Step<T> step)
        where T : IFloatingPointIeee754<T>
    {
        var problem = new Cube<T>([.. Enumerable.Range(0, n).Select(j => T.CreateTruncating(2 * Math.Sin(j)))]);
        T[] x = new T[n],
            memory = new T[2 * n],
            scratch = new T[2 * n];
        return () =>
        {
            Array.Clear(x);
            Array.Clear(memory);
            for (int k = 1; k <= 10 + 200_000 / n; k++)
                step(ref problem, x, memory, scratch, k);
        };
    }

    private readonly struct DoubleCube(Cube<double> cube) : IProblem
    {
        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => cube.Gradient(x, gradient);

        public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex) => cube.Vertex(gradient, vertex);
    }

    /// <summary>The distance to a target on a cube.</summary>
    private readonly struct Cube<T>(T[] target) : IProblem<T>
        where T : IFloatingPointIeee754<T>
    {
        public void Gradient(ReadOnlySpan<T> x, Span<T> gradient) => TensorPrimitives.Subtract(x, target, gradient);

        public void Vertex(ReadOnlySpan<T> gradient, Span<T> vertex)
        {
            vertex.Fill(T.One);
            TensorPrimitives.CopySign(vertex, gradient, vertex);
            TensorPrimitives.Negate(vertex, vertex);
        }
    }
}
