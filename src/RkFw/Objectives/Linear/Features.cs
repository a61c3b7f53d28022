using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A matrix with its columns centred and scaled. Both are applied on the way, so a sparse matrix stays sparse.</summary>
internal sealed class Features
{
    /// <summary>A deviation this small beside the mean is the rounding of a constant column.</summary>
    private const double Constant = 1e-11;

    private readonly double[]? _means,
        _scales;

    public Features(Matrix matrix, double[] rowWeights, bool centre, bool standardize)
    {
        Matrix = matrix;
        if (!centre && !standardize)
            return;

        double total = TensorPrimitives.Sum<double>(rowWeights);
        double[] means = new double[matrix.Columns];
        matrix.MultiplyTransposed(rowWeights, means);
        TensorPrimitives.Divide<double>(means, total, means);
        double[]? squares = standardize ? matrix.SquaredDeviations(means, rowWeights) : null;
        if (Vectors.IndexOfNonFinite(squares ?? means) is >= 0 and int column)
        {
            throw new ArgumentException(
                matrix.DescribeNonFinite() ?? $"Column {column} of the matrix is too large to sum or square.",
                nameof(matrix)
            );
        }

        _means = centre ? means : null;
        _scales = squares
            ?.Select(
                (sum, j) =>
                    Math.Sqrt(sum / total) is var deviation && deviation > Constant * Math.Abs(means[j]) ? 1 / deviation
                    : centre ? 0
                    : 1
            )
            .ToArray();
    }

    public Matrix Matrix { get; }

    public double Scale(int column) => _scales?[column] ?? 1;

    public double Mean(int column) => _means?[column] ?? 0;

    /// <summary>The weights of the raw columns: x itself, or the scratch span filled.</summary>
    public ReadOnlySpan<double> Unscale(ReadOnlySpan<double> x, Span<double> scratch)
    {
        if (_scales is null)
            return x;
        TensorPrimitives.Multiply<double>(x, _scales, scratch);
        return scratch[..x.Length];
    }

    /// <summary>What centring takes from every score, for weights of the raw columns.</summary>
    public double Offset(ReadOnlySpan<double> weights) => _means is null ? 0 : Vectors.Dot(weights, _means);

    /// <summary>scores ← the features times x. The scratch span, as long as x, may be x itself.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> scores, Span<double> scratch)
    {
        var weights = Unscale(x, scratch);
        Matrix.Multiply(weights, scores);
        Shift(scores, Offset(weights));
    }

    public void MultiplyTransposed(ReadOnlySpan<double> r, Span<double> result)
    {
        Matrix.MultiplyTransposed(r, result);
        AdjustProduct(r, result);
    }

    /// <summary>Turns the raw matrix's Aᵀr into that of the features.</summary>
    public void AdjustProduct(ReadOnlySpan<double> r, Span<double> product)
    {
        if (_means is not null)
            Vectors.AddScaled(product, -TensorPrimitives.Sum(r), _means);
        if (_scales is not null)
            TensorPrimitives.Multiply<double>(product, _scales, product);
    }

    /// <summary>scores ← scores + weight × the features times the atom.</summary>
    [MethodImpl(Sweep.Hot)]
    public void AddImage(Atom atom, double weight, Span<double> scores)
    {
        if (atom.IsDense)
        {
            using var scratch = new Scratch(scores.Length + atom.Dimension);
            var all = scratch.Span;
            Multiply(atom.Values, all[..scores.Length], all[scores.Length..]);
            Vectors.AddScaled(scores, weight, all[..scores.Length]);
            return;
        }

        double offset = 0;
        for (int e = 0; e < atom.Indices.Length; e++)
        {
            int j = atom.Indices[e];
            double factor = weight * atom.Values[e] * Scale(j);
            Matrix.AddColumn(j, factor, scores);
            offset += factor * Mean(j);
        }

        Shift(scores, offset);
    }

    /// <summary>The norm of each feature, with rows weighted.</summary>
    public double[] Norms(double[] rowWeights) =>
        [.. Matrix.SquaredDeviations(_means ?? new double[Matrix.Columns], rowWeights).Select((sum, j) => Math.Sqrt(sum) * Scale(j))];

    private static void Shift(Span<double> scores, double offset)
    {
        if (offset != 0)
            TensorPrimitives.Subtract(scores, offset, scores);
    }
}
