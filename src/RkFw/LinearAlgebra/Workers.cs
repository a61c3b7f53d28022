using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace RkFw;

/// <summary>Work in chunks that write to separate places, so that the result does not depend on who runs which.</summary>
internal interface IJob
{
    void Run(int chunk);
}

/// <summary>
/// Helper threads for jobs of microseconds, which the thread pool cannot start in time. They spin briefly between the
/// jobs of a solve and sleep as soon as it ends. One solve has them at a time; any other runs on its own thread.
/// </summary>
internal static unsafe class Workers
{
    /// <summary>Below this many multiplications, handing out a job costs more than it saves.</summary>
    private const long WorthSharing = 100_000;

    private static readonly long SpinTicks = Stopwatch.Frequency / 2000;
    private static readonly List<Helper> Helpers = [];

    // The chunks not yet taken, as (end << 32) | start. The solve takes from the start and helpers from the end,
    // so that each core meets the same part of a matrix on every pass.
    private static long s_untaken;
    private static int s_finishedByHelpers,
        s_leased;
    private static volatile int s_wanted;
    private static void* s_job;
    private static delegate*<void*, int, void> s_run;
    private static ExceptionDispatchInfo? s_fault;

    [ThreadStatic]
    private static int t_threads;

    [ThreadStatic]
    private static bool t_holdsLease;

    /// <summary>Lets this thread's jobs use so many threads until the scope ends. Null keeps an outer cap, or takes every core.</summary>
    public static Scope Allow(int? threads)
    {
        int outer = t_threads;
        t_threads = Math.Min(threads ?? (outer > 0 ? outer : 16), Environment.ProcessorCount);
        return new(outer);
    }

    /// <summary>
    /// How many chunks to cut so many multiplications into: one a thread, and more only when they are long, as each costs a trip
    /// between cores.
    /// </summary>
    public static int Chunks(long work, int most) =>
        t_threads < 2
            ? 1
            : (int)
                Math.Max(1, Math.Min(most, Math.Min(2 * work / WorthSharing, t_threads * Math.Clamp(work / t_threads / 500_000, 1, 16))));

    /// <summary>Chunk's share of a count, cut at multiples of <paramref name="unit"/>.</summary>
    public static (int Start, int Length) Share(int count, int chunk, int chunks, int unit)
    {
        long units = ((long)count + unit - 1) / unit;
        int start = (int)Math.Min(count, units * chunk / chunks * unit);
        return (start, (int)Math.Min(count, units * (chunk + 1) / chunks * unit) - start);
    }

    [MethodImpl(Sweep.Hot)]
    public static void For<TJob>(int chunks, scoped ref TJob job, bool share = true)
        where TJob : struct, IJob, allows ref struct
    {
        if (!share || chunks < 2 || t_threads < 2 || !Lease())
        {
            for (int chunk = 0; chunk < chunks; chunk++)
                job.Run(chunk);
            return;
        }

        // The job lives on this stack, which is sound because this method outlasts every chunk.
        s_job = Unsafe.AsPointer(ref job);
        s_run = &Invoke<TJob>;
        Distribute(chunks);
    }

    [MethodImpl(Sweep.Hot)]
    private static void Invoke<TJob>(void* job, int chunk)
        where TJob : struct, IJob, allows ref struct => Unsafe.AsRef<TJob>(job).Run(chunk);

    /// <summary>Spins, and now and then yields, in case the thread waited for is queued on this very core.</summary>
    private static void Pause(long spins)
    {
        if (spins % 512 == 0)
            Thread.Yield();
        else
            Thread.SpinWait(1);
    }

    private static bool Lease() => t_holdsLease || (t_holdsLease = Interlocked.CompareExchange(ref s_leased, 1, 0) == 0);

    [MethodImpl(Sweep.Hot)]
    private static void Distribute(int chunks)
    {
        int wanted = t_threads - 1,
            own = 0;
        while (Helpers.Count < wanted)
            Helpers.Add(new Helper(Helpers.Count));
        (s_wanted, s_finishedByHelpers) = (wanted, 0);
        Volatile.Write(ref s_untaken, (long)chunks << 32);
        for (int i = 0; i < wanted; i++)
            Helpers[i].Wake();

        while (RunOne(fromEnd: false))
            own++;
        for (long spins = 1; Volatile.Read(ref s_finishedByHelpers) < chunks - own; spins++)
            Pause(spins);

        Interlocked.Exchange(ref s_fault, null)?.Throw();
    }

    [MethodImpl(Sweep.Hot)]
    private static bool RunOne(bool fromEnd)
    {
        long untaken;
        do
        {
            untaken = Volatile.Read(ref s_untaken);
            if ((int)untaken >= (int)(untaken >> 32))
                return false;
        } while (Interlocked.CompareExchange(ref s_untaken, untaken + (fromEnd ? -(1L << 32) : 1), untaken) != untaken);

        try
        {
            s_run(s_job, fromEnd ? (int)(untaken >> 32) - 1 : (int)untaken);
        }
        catch (Exception fault)
        {
            s_fault = ExceptionDispatchInfo.Capture(fault);
        }

        return true;
    }

    public readonly struct Scope(int outer) : IDisposable
    {
        public void Dispose()
        {
            t_threads = outer;
            if (outer == 0 && t_holdsLease)
            {
                (t_holdsLease, s_wanted) = (false, 0);
                Volatile.Write(ref s_leased, 0);
            }
        }
    }

    private sealed class Helper
    {
        private readonly object _gate = new();
        private volatile bool _asleep;

        public Helper(int rank) => new Thread(() => Serve(rank)) { IsBackground = true, Name = "RkFw helper" }.UnsafeStart();

        /// <summary>A wake-up that comes just too early is harmless: the solve runs the chunks itself.</summary>
        public void Wake()
        {
            if (!_asleep)
                return;
            lock (_gate)
            {
                _asleep = false;
                Monitor.Pulse(_gate);
            }
        }

        [MethodImpl(Sweep.Hot)]
        private void Serve(int rank)
        {
            while (true)
            {
                for (
                    long idleSince = Stopwatch.GetTimestamp(), spins = 0;
                    rank < s_wanted && Stopwatch.GetTimestamp() - idleSince < SpinTicks;

                )
                {
                    int finished = 0;
                    while (RunOne(fromEnd: true))
                        finished = Interlocked.Increment(ref s_finishedByHelpers);
                    if (finished > 0)
                        (idleSince, spins) = (Stopwatch.GetTimestamp(), 0);
                    Pause(++spins);
                }

                lock (_gate)
                {
                    _asleep = true;
                    Monitor.Wait(_gate);
                }
            }
        }
    }
}
