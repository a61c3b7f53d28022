using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The set |xⱼ| ≤ cap, Σ weightⱼ|xⱼ| ≤ total, or its part with x ≥ 0.</summary>
internal sealed class Budget(double[] weights, double cap, double total, bool signed) : Projection
{
    private readonly Bounds _spent = Bounds.Capped(weights.Length, cap, total, weights);
    private readonly double[] _sizes = new double[weights.Length];

    public override bool Project(Span<double> point, ReadOnlySpan<double> mobility) => Project(point, point, mobility, isTight: false);

    [MethodImpl(Sweep.Hot)]
    public override void Describe(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, int offset, Face face)
    {
        int start = face.Count;
        bool isTight = IsTight(x);
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(x[j]) < cap && (x[j] != 0 || (signed && !isTight)))
                face.Add(offset + j, isTight ? Math.CopySign(weights[j], x[j]) : 0);
        }

        face.CutFrom(start);
    }

    public override bool Retract(ReadOnlySpan<double> from, Span<double> to, ReadOnlySpan<double> mobility) =>
        IsTight(from) ? Project(from, to, mobility, isTight: true) : Project(to, mobility);

    /// <summary>Whether the budget is spent, but for the rounding of its sum.</summary>
    public bool IsTight(ReadOnlySpan<double> x) => Vectors.DotOfMagnitudes(x, weights) >= total * (1 - 1e-13);

    /// <summary>Projects onto the orthant of some signs, and onto its outer face if asked to or if the budget is overspent.</summary>
    [MethodImpl(Sweep.Hot)]
    private bool Project(ReadOnlySpan<double> signs, Span<double> point, ReadOnlySpan<double> mobility, bool isTight)
    {
        double spent = 0;
        for (int j = 0; j < point.Length; j++)
        {
            _sizes[j] = signed && signs[j] < 0 ? -point[j] : point[j];
            spent += weights[j] * Math.Clamp(_sizes[j], 0, cap);
        }

        if (!double.IsFinite(spent) || ((isTight || spent > total) && !_spent.Project(_sizes, mobility)))
            return false;
        for (int j = 0; j < point.Length; j++)
        {
            double size = Math.Clamp(_sizes[j], 0, cap);
            point[j] = signed && signs[j] < 0 && size > 0 ? -size : size;
        }

        return true;
    }
}
