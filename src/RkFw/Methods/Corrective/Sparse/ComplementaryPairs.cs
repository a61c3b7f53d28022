using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The pairs of an interior-point method: primal variables and dual slacks, all positive, whose products it takes to 0 together.</summary>
internal sealed class ComplementaryPairs(int count)
{
    /// <summary>The share of the way to the nearest bound that a step may go.</summary>
    private const double ToBoundary = 0.98;

    private readonly double[] _primalStep = new double[count];

    public double[] Primal { get; } = new double[count];

    public double[] Dual { get; } = new double[count];

    public double[] DualStep { get; } = new double[count];

    /// <summary>Primal over dual. To first order a primal variable goes to its <see cref="Target"/>, less this times its dual's step.</summary>
    public double[] Ratio { get; } = new double[count];

    public double[] Target { get; } = new double[count];

    public double Complementarity => Vectors.Dot(Primal, Dual);

    /// <summary>Aims every product at 0.</summary>
    public void Predict()
    {
        TensorPrimitives.Divide<double>(Primal, Dual, Ratio);
        Array.Clear(Target);
    }

    /// <summary>Aims them at Mehrotra's share of their mean, which the predicted step decides, less that step's second-order term.</summary>
    public void Correct()
    {
        double length = Math.Min(1, LongestStep()),
            now = Complementarity,
            left = 1 - length + length * length * Vectors.Dot(_primalStep, DualStep) / now;
        Vectors.Multiply(_primalStep, DualStep, Target);
        TensorPrimitives.Subtract(left * left * left * now / count, Target, Target);
        TensorPrimitives.Divide<double>(Target, Dual, Target);
    }

    /// <summary>Goes nearly to the boundary, and returns the share of the step that it took.</summary>
    public double Advance()
    {
        double length = Math.Min(1, ToBoundary * LongestStep());
        Vectors.AddScaled(Primal, length, _primalStep);
        Vectors.AddScaled(Dual, length, DualStep);
        return length;
    }

    private double LongestStep()
    {
        Vectors.Multiply(Ratio, DualStep, _primalStep);
        TensorPrimitives.Subtract<double>(Target, _primalStep, _primalStep);
        TensorPrimitives.Subtract<double>(_primalStep, Primal, _primalStep);
        using var shares = new Scratch(count);
        TensorPrimitives.Divide<double>(_primalStep, Primal, shares.Span);
        double steepest = TensorPrimitives.Min<double>(shares.Span);
        TensorPrimitives.Divide<double>(DualStep, Dual, shares.Span);
        return -1 / Math.Min(-1e-3, Math.Min(steepest, TensorPrimitives.Min<double>(shares.Span)));
    }
}
