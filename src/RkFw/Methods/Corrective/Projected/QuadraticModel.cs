using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A convex quadratic over a region that can project, as it is seen from a point z that moves, and from a trial point.</summary>
internal sealed class QuadraticModel(Curvature curvature, Projection projection, bool isCompact)
{
    private readonly double[] _product = new double[curvature.Dimension];
    private readonly bool[] _wasFree = new bool[curvature.Dimension];

    public Projection Projection => projection;

    /// <summary>
    /// What any direction is taken to have, as a share of the diagonal. On an open set, the gradient's rounding alone would otherwise
    /// carry x off along a flat one.
    /// </summary>
    public double LeastCurvature => isCompact ? 0 : 1e-11;

    public double[] Z { get; } = new double[curvature.Dimension];

    public double[] Gradient { get; } = new double[curvature.Dimension];

    /// <summary>The Hessian's diagonal, kept positive.</summary>
    public double[] Diagonal { get; } = new double[curvature.Dimension];

    /// <summary>Its inverse, evened out where the projection needs that.</summary>
    public double[] InverseMetric { get; } = new double[curvature.Dimension];

    public double[] Trial { get; } = new double[curvature.Dimension];

    /// <summary>From z to the trial point, as last probed.</summary>
    public double[] Move { get; } = new double[curvature.Dimension];

    /// <summary>The face last described.</summary>
    public Face Face { get; } = new(curvature.Dimension);

    /// <summary>The products with the Hessian since <see cref="Begin"/>.</summary>
    public int Products { get; set; }

    public void Begin(ReadOnlySpan<double> start, ReadOnlySpan<double> gradient)
    {
        start.CopyTo(Z);
        gradient.CopyTo(Gradient);
        Scale();
        Products = 0;
    }

    /// <summary>The model's slope and its rise, over the move to the trial point. The slope includes the whole change of any penalty.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Slope, double Rise) Probe()
    {
        for (int j = 0; j < Z.Length; j++)
            Move[j] = Trial[j] - Z[j];
        curvature.Multiply(Move, _product);
        Products++;
        return (Vectors.Dot(Gradient, Move) + projection.PenaltyChange(Z, Trial), Vectors.Dot(Move, _product));
    }

    /// <summary>Moves z by a share of the move last probed.</summary>
    public void Advance(double t)
    {
        if (t == 1)
            Trial.CopyTo(Z, 0);
        else
            Vectors.AddScaled(Z, t, Move);
        Vectors.AddScaled(Gradient, t, _product);
    }

    /// <summary>Finds z's face, and returns how many coordinates have come to it or left it.</summary>
    [MethodImpl(Simd.Hot)]
    public int DescribeFace(double[] gradient)
    {
        int changes = Face.Count;
        Face.Clear();
        Projection.DescribeFace(Z, gradient, 0, Face);
        foreach (int j in Face.Free)
            changes += _wasFree[j] ? -1 : 1;
        Array.Clear(_wasFree);
        foreach (int j in Face.Free)
            _wasFree[j] = true;
        return changes;
    }

    /// <summary>A variable with no curvature is given a little less than the least that any has.</summary>
    [MethodImpl(Simd.Hot)]
    private void Scale()
    {
        curvature.Diagonal(Diagonal);
        double least = double.MaxValue,
            largest = 0;
        foreach (double entry in Diagonal)
        {
            least = entry > 0 ? Math.Min(least, entry) : least;
            largest = Math.Max(largest, entry);
        }

        double floor = largest > 0 ? Math.Max(0.5 * least, 1e-250 * largest) : 1;
        for (int j = 0; j < Diagonal.Length; j++)
        {
            Diagonal[j] = Math.Max(Diagonal[j], floor);
            InverseMetric[j] = 1 / Diagonal[j];
        }

        Projection.EqualiseMetric(InverseMetric);
    }
}
