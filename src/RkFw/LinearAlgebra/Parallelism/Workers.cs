using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace RkFw;

/// <summary>Work in chunks that write to separate places, so that the result does not depend on who runs which.</summary>
/// <remarks>A job refers only to the heap, through objects or <see cref="Pinned"/>, as no thread may read another's stack.</remarks>
internal interface IJob
{
    void Run(int chunk);
}

/// <summary>
/// Helper threads for jobs of microseconds, which the thread pool cannot start in time. They spin for half a millisecond after a
/// job, as the next step or solve is likely to bring another, then sleep, and end when left idle. One solve has them at a time; any
/// other runs on its own thread.
/// </summary>
internal static unsafe class Workers
{
    /// <summary>Below this many multiplications, handing out a job costs more than it saves.</summary>
    private const long WorthSharing = 100_000;

    /// <summary>Long enough to span the pause between two solves, and short enough that an unloading assembly hardly waits.</summary>
    private const int IdleMilliseconds = 250;

    private static readonly long SpinTicks = Stopwatch.Frequency / 2000;
    private static readonly List<Helper> Helpers = [];

    // The chunks not yet taken, as (end << 32) | start. The solve takes from the start and helpers from the end,
    // so that each core meets the same part of a matrix on every pass.
    private static long s_untaken;
    private static int s_finishedByHelpers,
        s_leased;
    private static volatile int s_wanted;

    // csharpier-ignore
    private static delegate*<int, void> s_run;
    private static ExceptionDispatchInfo? s_fault;

    [ThreadStatic]
    private static int t_threads;

    [ThreadStatic]
    private static bool t_holdsLease;

    /// <summary>The cores that this process may use: all, unless it shares its host with other ranks of a cluster.</summary>
    public static int Ceiling { get; set; } = Environment.ProcessorCount;

    /// <summary>How many threads this thread's jobs may use.</summary>
    public static int Allowed => t_threads;

    /// <summary>Lets this thread's jobs use so many threads until the scope ends. Null keeps an outer cap, or takes every core.</summary>
    public static Scope Allow(int? threads)
    {
        int outer = t_threads;
        t_threads = Math.Min(threads ?? (outer > 0 ? outer : 16), Ceiling);
        return new(outer);
    }

    /// <summary>
    /// How many chunks to cut so many multiplications into: one a thread, and more only when they are long, as each costs a trip
    /// between cores.
    /// </summary>
    public static int Chunks(long work, int most) =>
        work < WorthSharing || t_threads < 2
            ? 1
            : (int)
                Math.Max(1, Math.Min(most, Math.Min(2 * work / WorthSharing, t_threads * Math.Clamp(work / t_threads / 500_000, 1, 16))));

    /// <summary>How many stretches to cut a sum of vectors into. Under 200 entries, a stretch no longer streams from memory.</summary>
    public static int Stretches(long vectors, int length) => Chunks(vectors * length, Math.Min(length / 200, Math.Max(2, length / 1000)));

    /// <summary>Chunk's share of a count, cut at multiples of <paramref name="unit"/>.</summary>
    public static (int Start, int Length) Share(int count, int chunk, int chunks, int unit)
    {
        // The divisions below would be much of a tiny job.
        if (chunks == 1)
            return (0, count);

        long units = ((long)count + unit - 1) / unit;
        int start = (int)Math.Min(count, units * chunk / chunks * unit);
        return (start, (int)Math.Min(count, units * (chunk + 1) / chunks * unit) - start);
    }

    [MethodImpl(Simd.Hot)]
    public static void For<TJob>(int chunks, TJob job, bool share = true)
        where TJob : struct, IJob
    {
        if (!share || chunks < 2 || t_threads < 2 || !Lease())
        {
            for (int chunk = 0; chunk < chunks; chunk++)
                job.Run(chunk);
            return;
        }

        Posted<TJob>.Job = job;
        s_run = &Invoke<TJob>;
        Distribute(chunks);
        Posted<TJob>.Job = default;
        Interlocked.Exchange(ref s_fault, null)?.Throw();
    }

    /// <summary>For a job that is long enough to allocate a delegate.</summary>
    public static void For(int chunks, Action<int> run, bool share = true) => For(chunks, new DelegateJob(run), share);

    /// <summary>Shares out some items, which each take so many multiplications.</summary>
    public static void ForEach(int count, long work, Action<int> run)
    {
        int chunks = Chunks(count * work, count);
        For(chunks, chunk =>
        {
            var (start, length) = Share(count, chunk, chunks, 1);
            for (int item = start; item < start + length; item++)
                run(item);
        });
    }

    [MethodImpl(Simd.Hot)]
    private static void Invoke<TJob>(int chunk)
        where TJob : struct, IJob => Posted<TJob>.Job.Run(chunk);

    /// <summary>Spins, and now and then yields, in case the thread waited for is queued on this very core.</summary>
    private static void Pause(long spins)
    {
        if (spins % 512 == 0)
            Thread.Yield();
        else
            Thread.SpinWait(1);
    }

    private static bool Lease() => t_holdsLease || (t_holdsLease = Interlocked.CompareExchange(ref s_leased, 1, 0) == 0);

    [MethodImpl(Simd.Hot)]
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
    }

    [MethodImpl(Simd.Hot)]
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
            s_run(fromEnd ? (int)(untaken >> 32) - 1 : (int)untaken);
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
                t_holdsLease = false;
                Volatile.Write(ref s_leased, 0);
            }
        }
    }

    private readonly struct DelegateJob(Action<int> run) : IJob
    {
        public void Run(int chunk) => run(chunk);
    }

    /// <summary>Where the job being shared stands, on the heap.</summary>
    private static class Posted<TJob>
        where TJob : struct, IJob
    {
        public static TJob Job;
    }

    private sealed class Helper(int rank)
    {
        private readonly object _gate = new();
        private volatile bool _awake;
        private bool _hasThread;

        /// <summary>A wake-up that comes just too early is harmless: the solve runs the chunks itself.</summary>
        public void Wake()
        {
            if (_awake)
                return;
            lock (_gate)
            {
                if (!_hasThread)
                    new Thread(Serve) { IsBackground = true, Name = "RkFw helper" }.UnsafeStart();
                _hasThread = true;
                _awake = true;
                Monitor.Pulse(_gate);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Serve()
        {
            do
            {
                long idleSince = Stopwatch.GetTimestamp(),
                    spins = 0;
                while (rank < s_wanted && Stopwatch.GetTimestamp() - idleSince < SpinTicks)
                {
                    int finished = 0;
                    while (RunOne(fromEnd: true))
                        finished = Interlocked.Increment(ref s_finishedByHelpers);
                    if (finished > 0)
                        (idleSince, spins) = (Stopwatch.GetTimestamp(), 0);
                    Pause(++spins);
                }
            } while (SleepUntilWoken());
        }

        private bool SleepUntilWoken()
        {
            lock (_gate)
            {
                _awake = false;
                Monitor.Wait(_gate, IdleMilliseconds);
                _hasThread = _awake;
                return _hasThread;
            }
        }
    }
}
