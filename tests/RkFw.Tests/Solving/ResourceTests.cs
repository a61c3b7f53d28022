using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;

namespace RkFw.Tests;

public class ResourceTests
{
    [Fact]
    public void A_collectible_context_unloads_after_a_solve_on_several_threads()
    {
        var context = SolveInContext();
        for (int round = 0; round < 200 && context.IsAlive; round++)
        {
            Thread.Sleep(50);
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(context.IsAlive);
    }

    /// <summary>A ref struct can point into its maker's stack; any other struct, handed over in a static field, cannot without a pointer.</summary>
    [Fact]
    public void No_job_can_hold_a_span()
    {
        Type[] jobs = [.. typeof(IJob).Assembly.GetTypes().Where(type => type.IsValueType && type.IsAssignableTo(typeof(IJob)))];
        Assert.InRange(jobs.Length, 10, 100);
        Assert.DoesNotContain(jobs, job => job.IsByRefLike);
    }

    [Fact]
    public void The_pool_keeps_at_most_32_megabytes()
    {
        var lent = LendAndReturn();
        GC.Collect();
        Assert.InRange(lent.Where(array => array.Reference.IsAlive).Sum(array => 8L * array.Length), 0, 32_000_000);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (WeakReference Reference, int Length)[] LendAndReturn()
    {
        double[][] arrays = [.. Enumerable.Range(0, 30).Select(i => Pool.Rent(1 << (17 + i % 6)))];
        Array.ForEach(arrays, Pool.Return);
        return [.. arrays.Select(array => (new WeakReference(array), array.Length))];
    }

    private static int Solve()
    {
        var random = new Random(1);
        return FrankWolfe
            .Minimize(
                new LeastSquares(DenseMatrix.FromColumnMajor(random.Gaussians(500_000), 1000, 500), random.Gaussians(1000)),
                new L1Ball(1)
            )
            .Iterations;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference SolveInContext()
    {
        var context = new AssemblyLoadContext("plug-in", isCollectible: true);
        context.LoadFromAssemblyPath(typeof(FrankWolfe).Assembly.Location);
        var copy = context.LoadFromAssemblyPath(typeof(ResourceTests).Assembly.Location).GetType(typeof(ResourceTests).FullName);
        Assert.InRange((int)copy.GetMethod(nameof(Solve), BindingFlags.NonPublic | BindingFlags.Static).Invoke(null, null), 1, 100);
        context.Unload();
        return new(context);
    }
}
