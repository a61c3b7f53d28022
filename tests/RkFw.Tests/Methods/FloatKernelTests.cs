using RkFw.Schemes;

namespace RkFw.Tests;

public class FloatKernelTests
{
    /// <summary>From 0 towards 2 on [−1, 1] the vertex is 1 and the gap 2, so the first step is a closed form in γ(1) = 2/3 and γ(2) = 1/2.</summary>
    [Fact]
    public void Each_kernel_takes_its_first_step_in_floats()
    {
        var problem = default(Interval);
        float[] vanilla = [0],
            averaged = [0],
            lookahead = [0],
            heun = [0],
            scratch = new float[4];
        float[] gaps =
        [
            VanillaKernel<float>.Step(ref problem, vanilla, scratch, 1),
            AveragedKernel<float>.Step(ref problem, averaged, new float[1], scratch, 1, power: 0.5),
            LookaheadKernel<float>.Step(ref problem, lookahead, new float[1], new float[1], scratch, 1),
            Heun2Kernel<float>.Step(ref problem, heun, scratch, 1),
        ];
        Assert.Equal([2, 2, 2, 2], gaps);
        AssertClose([2.0 / 3, 2.0 / 3 * Math.Sqrt(2.0 / 3), 5.0 / 9, 5.0 / 12], [vanilla[0], averaged[0], lookahead[0], heun[0]], 2e-7);
    }

    [Fact]
    public void Memory_of_the_wrong_length_or_that_overlaps_is_refused()
    {
        var problem = default(Interval);
        float[] x = [0],
            all = new float[10];
        Assert.Throws<ArgumentException>("memory", () => CascadeKernel<float>.Start(x, new float[2]));
        Assert.Throws<ArgumentException>("memory", () => CascadeKernel<float>.Step(ref problem, x, all.AsSpan(0, 3), all.AsSpan(2), 1));
        Assert.Throws<ArgumentException>("average", () => AveragedKernel<float>.Step(ref problem, x, x, all, 1));
    }

    private readonly struct Interval : IProblem<float>
    {
        public void Gradient(ReadOnlySpan<float> x, Span<float> gradient) => gradient[0] = x[0] - 2;

        public void Vertex(ReadOnlySpan<float> gradient, Span<float> vertex) => vertex[0] = -float.CopySign(1, gradient[0]);
    }
}
