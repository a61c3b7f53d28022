using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The smooth part of a region on which a point lies: its free coordinates, and the equations that tie them. Vectors on a face
/// hold only the free coordinates.
/// </summary>
internal sealed class Face(int dimension)
{
    private readonly int[] _free = new int[dimension];
    private readonly double[] _normal = new double[dimension];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Free => _free.AsSpan(0, Count);

    /// <summary>The normals of all the equations, which never overlap.</summary>
    public ReadOnlySpan<double> Normal => _normal.AsSpan(0, Count);

    /// <summary>Under a penalty there is no equation, and the penalty's gradient on the face is this times <see cref="Normal"/>.</summary>
    public double Lambda { get; set; }

    /// <summary>The stretches on each of which normal · move = 0.</summary>
    public List<Range> Equations { get; } = [];

    /// <summary>Where the boundary is round, which adds weight × (I − nnᵀ/‖n‖²) to the Hessian, for the normal n of the stretch.</summary>
    public List<(Range Stretch, double Weight, double SquaredNormal)> CurvedParts { get; } = [];

    public void Clear()
    {
        Count = 0;
        Equations.Clear();
        CurvedParts.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int coordinate, double normal)
    {
        _free[Count] = coordinate;
        _normal[Count++] = normal;
    }

    /// <summary>Ties together the coordinates added since there were <paramref name="start"/>.</summary>
    public void AddEquationFrom(int start)
    {
        if (Normal[start..].ContainsAnyExcept(0.0))
            Equations.Add(start..Count);
    }

    /// <summary>Takes out of a gradient its parts along the equations' normals, so that M⁻¹ × gradient lies along the face.</summary>
    [MethodImpl(Simd.Hot)]
    public void Tangent(Span<double> gradient, ReadOnlySpan<double> inverseMetric)
    {
        foreach (var equation in Equations)
        {
            double along = 0,
                squaredNorm = 0;
            for (int i = equation.Start.Value; i < equation.End.Value; i++)
            {
                double scaledNormal = inverseMetric[i] * _normal[i];
                along += scaledNormal * gradient[i];
                squaredNorm += scaledNormal * _normal[i];
            }

            Vectors.AddScaled(gradient[equation], -along / squaredNorm, Normal[equation]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void AddBoundaryCurvature(ReadOnlySpan<double> v, Span<double> result)
    {
        foreach (var (stretch, weight, squaredNormal) in CurvedParts)
        {
            Vectors.AddScaled(result[stretch], weight, v[stretch]);
            Vectors.AddScaled(result[stretch], -weight / squaredNormal * Vectors.Dot(Normal[stretch], v[stretch]), Normal[stretch]);
        }
    }
}
