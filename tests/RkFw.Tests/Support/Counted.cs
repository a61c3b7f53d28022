namespace RkFw.Tests;

/// <summary>A region that counts the calls of its oracle.</summary>
public sealed class Counted(IRegion region) : IRegion
{
    public int Calls { get; set; }

    public Action OnCall { get; set; }

    public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
    {
        Calls++;
        OnCall?.Invoke();
        region.Minimize(gradient, atom);
    }
}
