using System.Diagnostics;

namespace RkFw;

/// <summary>The two ways in which a caller ends a solve from outside, for the parts of it that can take long.</summary>
internal readonly record struct Deadline(long Began, TimeSpan? Limit, CancellationToken Cancellation)
{
    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(Began);

    public TimeSpan? Remaining => Limit - Elapsed;

    /// <summary>Once this is set, time has run out.</summary>
    public CancellationToken Interrupt { get; init; }

    public bool HasPassed => Interrupt.IsCancellationRequested || (Limit is { } limit && Elapsed >= limit);

    public static Deadline FromNow(TimeSpan? limit, CancellationToken cancellation) => new(Stopwatch.GetTimestamp(), limit, cancellation);

    /// <summary>Throws if the solve was cancelled, and says whether there is time left.</summary>
    public bool AllowsMore()
    {
        Cancellation.ThrowIfCancellationRequested();
        return !HasPassed;
    }
}
