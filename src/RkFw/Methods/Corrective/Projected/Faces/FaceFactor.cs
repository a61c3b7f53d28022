using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Solves for the Newton step along a face, by a Cholesky factor of its Hessian with a penalty for leaving it. It gains 1.3 times on data of nearly low rank.</summary>
internal sealed class FaceFactor(Face face) : IDisposable
{
    /// <summary>Added to the diagonal, as a share of it. With a singular Hessian a step then runs along the flat direction to a bound.</summary>
    private const double Ridge = 1e-13;

    private readonly Cholesky _factor = new();
    private readonly AlignedBuffer _normals = new();
    private double[] _overlaps = [];

    /// <param name="hessian">The square block of the free coordinates.</param>
    /// <param name="inverseMetric">The inverse of its diagonal, roughly.</param>
    /// <param name="damping">What to add to that diagonal.</param>
    [MethodImpl(Simd.Hot)]
    public void Factor(ReadOnlySpan<double> hessian, ReadOnlySpan<double> inverseMetric, ReadOnlySpan<double> damping)
    {
        int size = face.Count;
        _factor.Truncate(0);
        _factor.Reserve(size);
        for (int i = 0; i < size; i++)
        {
            hessian.Slice(i * size, i + 1).CopyTo(_factor.Input(i));
            _factor.Input(i)[i] += Ridge / inverseMetric[i] + damping[i];
        }

        // A multiple of nnᵀ changes nothing along the face, and gives the matrix curvature across it.
        foreach (var equation in face.Equations)
        {
            double squaredNorm = 0;
            for (int i = equation.Start.Value; i < equation.End.Value; i++)
                squaredNorm += inverseMetric[i] * face.Normal[i] * face.Normal[i];
            AddOuterProduct(equation, 1 / squaredNorm, diagonal: 0);
        }

        foreach (var (stretch, weight, squaredNormal) in face.CurvedParts)
            AddOuterProduct(stretch, -weight / squaredNormal, diagonal: weight);
        _factor.Extend(size);

        var normals = _normals.Reserve(face.Equations.Count * size);
        normals.Clear();
        for (int c = 0; c < face.Equations.Count; c++)
        {
            var normal = normals.Slice(c * size, size);
            face.Normal[face.Equations[c]].CopyTo(normal[face.Equations[c]]);
            _factor.SolveLower(normal);
            RemoveNormals(normal, c);
            Vectors.Normalise(normal);
        }
    }

    public void Solve(ReadOnlySpan<double> residual, Span<double> step)
    {
        residual.CopyTo(step);
        _factor.SolveLower(step);
        RemoveNormals(step, face.Equations.Count);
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
