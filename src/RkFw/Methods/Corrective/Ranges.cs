using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The bounds of a quadratic programme's variables. In this base nothing else ties them.</summary>
internal class Ranges(double[] lower, double[] upper)
{
    public double[] Lower { get; protected set; } = lower;

    public double[] Upper { get; protected set; } = upper;

    public virtual bool SumToOne => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInside(int variable, double value) => value > Lower[variable] && value < Upper[variable];

    /// <summary>The slope that all variables inside their ranges share at a minimum, as far as these show it.</summary>
    public virtual double CommonSlope(ReadOnlySpan<double> weights, ReadOnlySpan<double> slopes) => 0;
}
