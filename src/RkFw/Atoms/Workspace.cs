namespace RkFw;

/// <summary>What an oracle keeps between calls. It belongs to the run, so that regions stay immutable.</summary>
internal sealed class Workspace : IDisposable
{
    private object? _owner,
        _state;

    /// <summary>The slack that the solver can use just now. An iterative oracle may stop there.</summary>
    public double OracleTolerance { get; set; }

    /// <summary>On a set that is not compact, how far from the origin an atom may lie: in its largest entry, or in a penalty's norm.</summary>
    public double Extent { get; set; } = 1;

    /// <summary>
    /// While the audit asks whether a gap is all rounding, how much of each entry of the gradient is. An oracle whose slack comes from
    /// reduced costs leaves out those that are no larger.
    /// </summary>
    public double[]? GradientNoise { get; set; }

    public Deadline Deadline { get; set; }

    public TState State<TRegion, TState>(TRegion region, int dimension, Func<TRegion, int, TState> create)
        where TRegion : class
        where TState : class
    {
        if (_owner != region)
        {
            Dispose();
            (_state, _owner) = (create(region, dimension), region);
        }

        return (TState)_state!;
    }

    public void Dispose()
    {
        (_state as IDisposable)?.Dispose();
        (_state, _owner) = (null, null);
    }
}
