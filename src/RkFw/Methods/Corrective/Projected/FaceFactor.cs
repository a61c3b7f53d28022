using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Solves for the Newton step along a face, by a Cholesky factor of its Hessian with the cuts lifted into it.</summary>
internal sealed class FaceFactor(Face face) : IDisposable
{
    /// <summary>Added to the diagonal, as a share of it. With a singular Hessian a step then runs along the flat direction to a bound.</summary>
    private const double Ridge = 1e-13;

    private readonly Cholesky _factor = new();
    private readonly Slab _normals = new();
    private double[] _overlaps = [];

    /// <param name="hessian">The square block of the free coordinates.</param>
    /// <param name="mobility">The inverse of its diagonal, roughly.</param>
    /// <param name="damping">What to add to that diagonal.</param>
    [MethodImpl(Sweep.Hot)]
    public void Factor(ReadOnlySpan<double> hessian, ReadOnlySpan<double> mobility, ReadOnlySpan<double> damping)
    {
        int size = face.Count;
        _factor.Truncate(0);
        _factor.Reserve(size);
        for (int i = 0; i < size; i++)
        {
            hessian.Slice(i * size, i + 1).CopyTo(_factor.Input(i));
            _factor.Input(i)[i] += Ridge / mobility[i] + damping[i];
        }

        // A multiple of nnᵀ changes nothing along the face, and gives the matrix curvature across it.
        foreach (var cut in face.Cuts)
        {
            double give = 0;
            for (int i = cut.Start.Value; i < cut.End.Value; i++)
                give += mobility[i] * face.Normal[i] * face.Normal[i];
            AddOuterProduct(cut, 1 / give, diagonal: 0);
        }

        foreach (var (stretch, weight) in face.Bends)
            AddOuterProduct(stretch, -weight, diagonal: weight);
        _factor.Extend(size);

        var normals = _normals.Reserve(face.Cuts.Count * size);
        normals.Clear();
        for (int c = 0; c < face.Cuts.Count; c++)
        {
            var normal = normals.Slice(c * size, size);
            face.Normal[face.Cuts[c]].CopyTo(normal[face.Cuts[c]]);
            _factor.SolveLower(normal);
            RemoveNormals(normal, c);
            Vectors.Normalise(normal);
        }
    }

    public void Solve(ReadOnlySpan<double> residual, Span<double> step)
    {
        residual.CopyTo(step);
        _factor.SolveLower(step);
        RemoveNormals(step, face.Cuts.Count);
        _factor.SolveUpper(step);
    }

    public void Dispose()
    {
        _factor.Dispose();
        _normals.Dispose();
    }

    private void AddOuterProduct(Range stretch, double weight, double diagonal)
    {
        for (int start = stretch.Start.Value, i = start; i < stretch.End.Value; i++)
        {
            Vectors.AddScaled(_factor.Input(i)[start..], weight * face.Normal[i], face.Normal[start..(i + 1)]);
            _factor.Input(i)[i] += diagonal;
        }
    }

    /// <summary>Makes a vector orthogonal to the first few normals, in two rounds so that rounding leaves nothing.</summary>
    private void RemoveNormals(Span<double> v, int count)
    {
        var normals = new Panel(_normals.Span, count, v.Length, v.Length);
        var overlaps = Vectors.Reserve(ref _overlaps, count);
        for (int round = 0; round < 2 && count > 0; round++)
            normals.RemoveFrom(v, overlaps);
    }
}
