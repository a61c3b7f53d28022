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

    /// <summary>The normals of all the cuts, which never overlap.</summary>
    public ReadOnlySpan<double> Normal => _normal.AsSpan(0, Count);

    /// <summary>The stretches on each of which normal · move = 0.</summary>
    public List<Range> Cuts { get; } = [];

    /// <summary>Where the boundary is round, which adds weight × (I − nnᵀ) to the Hessian, for the unit normal n of the stretch.</summary>
    public List<(Range Stretch, double Weight)> Bends { get; } = [];

    public void Clear()
    {
        Count = 0;
        Cuts.Clear();
        Bends.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int coordinate, double normal)
    {
        _free[Count] = coordinate;
        _normal[Count++] = normal;
    }

    /// <summary>Ties together the coordinates added since there were <paramref name="start"/>.</summary>
    public void CutFrom(int start)
    {
        if (Normal[start..].ContainsAnyExcept(0.0))
            Cuts.Add(start..Count);
    }

    /// <summary>Takes out of a gradient the parts that the cuts hold, so that mobility × gradient lies along the face.</summary>
    [MethodImpl(Sweep.Hot)]
    public void Tangent(Span<double> gradient, ReadOnlySpan<double> mobility)
    {
        foreach (var cut in Cuts)
        {
            double along = 0,
                give = 0;
            for (int i = cut.Start.Value; i < cut.End.Value; i++)
            {
                double yielding = mobility[i] * _normal[i];
                along += yielding * gradient[i];
                give += yielding * _normal[i];
            }

            Vectors.AddScaled(gradient[cut], -along / give, Normal[cut]);
        }
    }

    [MethodImpl(Sweep.Hot)]
    public void AddBends(ReadOnlySpan<double> v, Span<double> result)
    {
        foreach (var (stretch, weight) in Bends)
        {
            Vectors.AddScaled(result[stretch], weight, v[stretch]);
            Vectors.AddScaled(result[stretch], -weight * Vectors.Dot(Normal[stretch], v[stretch]), Normal[stretch]);
        }
    }
}
