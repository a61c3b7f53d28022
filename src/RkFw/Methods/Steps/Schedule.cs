using static System.FormattableString;

namespace RkFw;

/// <summary>The step size Δ·c/(c + t), at a time t that advances by Δ a step.</summary>
internal sealed class Schedule(double constant, int first, double timeStep)
{
    private int _steps;

    public double Constant => constant;

    public int First => first;

    /// <summary>The real k at which c/(c + k) is the step size.</summary>
    public double Index => timeStep == 1 ? Time : (constant + Time) / timeStep - constant;

    private double Time => first + _steps * timeStep;

    /// <summary>Whether this is c/(c + k) at whole k, with that c, from that k or a later one.</summary>
    public bool IsPlain(double c, int from) => constant == c && timeStep == 1 && first >= from;

    public void Advance() => _steps++;

    /// <summary>The next step's size, which is less than this one's.</summary>
    public double NextGamma() => timeStep * constant / (constant + Time + timeStep);

    /// <summary>Δ·(c/(c + t))ᵖ.</summary>
    public double Gamma(double power = 1)
    {
        double gamma = constant / (constant + Time);
        gamma = timeStep * (power == 1 ? gamma : Math.Pow(gamma, power));
        return gamma <= 1
            ? gamma
            : throw new ArgumentException(
                Invariant($"At step {_steps + 1} the step size is {gamma:G4}, which would leave the region. ")
                    + "Lower TimeStep or StepConstant, or raise FirstIndex."
            );
    }
}
