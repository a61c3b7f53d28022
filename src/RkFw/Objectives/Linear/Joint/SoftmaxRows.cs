using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// The multinomial loss as the maps of a sweep. Its value and slopes are exact. For the Hessian it keeps the probabilities in floats, and
/// only those that count, which near a good fit are a few in a hundred.
/// </summary>
/// <remarks>As in <see cref="RowCurvature"/>, the likeliest class is kept apart from the others, so that nothing cancels.</remarks>
internal sealed class SoftmaxRows(LinearModel model, RowQuads quads) : IDisposable
{
    /// <summary>No solve needs a smaller probability, and floats near theirs are slow.</summary>
    private const float LeastProbability = 1e-25f;

    /// <summary>The Hessian leaves out a class that has less than this part of its usual share of a row's doubt. It then loses at most that part of its curvature.</summary>
    private const double Negligible = 0.1;

    /// <summary>A quad that keeps more than this share of the classes is faster with all, which need no gathering.</summary>
    private const double MostKept = 0.35;

    private readonly AlignedBuffer _probabilities = new();
    private readonly float[] _negligible = Array.ConvertAll(((MultinomialLoss)model.Loss).ClassWeights(model.Rows), weight =>
        (float)(Negligible * weight / model.Rows.Total)
    );

    // For each row: its weight beside the mean, where its likeliest class stands among those kept, and the others' probability.
    private readonly float[] _weights = Array.ConvertAll(quads.Rows, row =>
        (float)(model.Rows.Weights[row] / model.Rows.Total * model.Rows.Count)
    );
    private readonly int[] _likeliest = new int[quads.Rows.Length];
    private readonly float[] _doubts = new float[quads.Rows.Length];

    /// <summary>What the maps in floats must be multiplied by.</summary>
    public double MeanWeight { get; } = model.Rows.Total / model.Rows.Count;

    /// <summary>The classes that the Hessian takes for each quad; null for all.</summary>
    public int[]?[] Kept { get; } = new int[(quads.Rows.Length + 3) / 4][];

    private int Classes => _negligible.Length;

    /// <summary>Makes room for a sweep of <see cref="Differentiate(int, Span{double})"/>.</summary>
    public void Reserve() => _probabilities.Reserve(Kept.Length * 2 * quads.Width);

    /// <summary>Takes each class's usual share from its curvature. One that lies far from all others has far less than its rows suggest.</summary>
    public void TakeShares(ReadOnlySpan<double> curvatures)
    {
        double total = Vectors.Sum(curvatures);
        for (int k = 0; k < Classes && total > 0; k++)
            _negligible[k] = (float)(Negligible * curvatures[k] / total);
    }

    /// <summary>Turns the scores into slopes, and returns the loss.</summary>
    public double Differentiate(int quad, Span<double> scores)
    {
        double loss = 0;
        for (int i = 0; i < RowsOf(quad); i++)
            loss += Differentiate(4 * quad + i, scores.Slice(i * quads.Width, quads.Width), ProbabilitiesOf(quad)[(i * quads.Width)..]);
        Kept[quad] = Narrow(quad);
        return loss;
    }

    /// <summary>Multiplies each row's change of scores by diag(p) − ppᵀ/Σp.</summary>
    [MethodImpl(Simd.Hot)]
    public double Weigh(int quad, Span<float> scores)
    {
        int width = scores.Length / 4;
        for (int i = 0; i < RowsOf(quad); i++)
        {
            var changes = VectorsOf(scores, i, width);
            var probabilities = VectorsOf(ProbabilitiesOf(quad), i, width)[..changes.Length];
            Vector<float> anchor = new(scores[i * width + _likeliest[4 * quad + i]]),
                sum = default,
                total = default;
            for (int k = 0; k < changes.Length - 1; k += 2)
            {
                sum += probabilities[k] * (changes[k] - anchor) + probabilities[k + 1] * (changes[k + 1] - anchor);
                total += probabilities[k] + probabilities[k + 1];
            }

            Vector<float> mean = new(Vector.Sum(sum) / Vector.Sum(total)),
                weight = new(_weights[4 * quad + i]);
            for (int k = 0; k < changes.Length; k++)
                changes[k] = weight * probabilities[k] * (changes[k] - anchor - mean);
        }

        return 0;
    }

    /// <summary>Writes the diagonals of those matrices.</summary>
    [MethodImpl(Simd.Hot)]
    public double WriteCurvatures(int quad, Span<float> scores)
    {
        int width = scores.Length / 4;
        for (int i = 0, place = 4 * quad; i < RowsOf(quad); i++, place++)
        {
            var curvatures = VectorsOf(scores, i, width);
            var probabilities = VectorsOf(ProbabilitiesOf(quad), i, width);
            Vector<float> weight = new(_weights[place]);
            for (int k = 0; k < curvatures.Length; k++)
                curvatures[k] = weight * probabilities[k] * (Vector<float>.One - probabilities[k]);
            scores[i * width + _likeliest[place]] = _weights[place] * _doubts[place] * (1 - _doubts[place]);
        }

        return 0;
    }

    public void Dispose() => _probabilities.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> VectorsOf(Span<float> rows, int row, int width) =>
        MemoryMarshal.Cast<float, Vector<float>>(rows.Slice(row * width, width));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowsOf(int quad) => Math.Min(4, _weights.Length - 4 * quad);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> ProbabilitiesOf(int quad) =>
        MemoryMarshal.Cast<double, float>(_probabilities.Span.Slice(quad * 2 * quads.Width, 2 * quads.Width));

    [MethodImpl(Simd.Hot)]
    private double Differentiate(int place, Span<double> row, Span<float> kept)
    {
        var scores = row[..Classes];
        int own = (int)model.Loss.Targets[quads.Rows[place]];
        double best = TensorPrimitives.Max<double>(scores),
            lag = best - scores[own];
        int likeliest = Math.Max(0, MemoryMarshal.Cast<double, long>(scores).IndexOf(BitConverter.DoubleToInt64Bits(best)));
        var powers = new PowersKernel(row, best);
        Simd.OverRows(row.Length, ref powers);
        row[Classes..].Clear();
        row[likeliest] = 0;
        double others = TensorPrimitives.Sum<double>(row),
            share = 1 / (1 + others),
            weight = model.Rows.Weights[quads.Rows[place]];
        row[likeliest] = 1;
        (_likeliest[place], _doubts[place]) = (likeliest, (float)(others * share));

        var slopes = MemoryMarshal.Cast<double, Vector<double>>(row);
        var probabilities = VectorsOf(kept, 0, row.Length);
        for (int k = 0; k < probabilities.Length; k++)
        {
            var (first, second) = (share * slopes[2 * k], share * slopes[2 * k + 1]);
            probabilities[k] = Vector.MaxNative(Vector.Narrow(first, second), new(LeastProbability));
            (slopes[2 * k], slopes[2 * k + 1]) = (weight * first, weight * second);
        }

        row[own] = own == likeliest ? -weight * others * share : row[own] - weight;
        return weight * (lag + Scalar.Sum(SoftmaxKernel.LogOnePlus(Scalar.All(others))));
    }

    /// <summary>Returns the classes that count in a quad's rows, and leaves only their probabilities; null if they are too many.</summary>
    [MethodImpl(Simd.Hot)]
    private int[]? Narrow(int quad)
    {
        var probabilities = ProbabilitiesOf(quad);
        Span<float> shares = stackalloc float[Classes],
            largest = stackalloc float[Classes];
        largest.Clear();
        for (int i = 0, place = 4 * quad; i < RowsOf(quad); i++, place++)
        {
            TensorPrimitives.Multiply(
                probabilities.Slice(i * quads.Width, Classes),
                1 / Math.Max(_doubts[place], LeastProbability),
                shares
            );
            TensorPrimitives.MaxNumber(largest, shares, largest);
            largest[_likeliest[place]] = largest[(int)model.Loss.Targets[quads.Rows[place]]] = 1;
        }

        Span<int> found = stackalloc int[Classes + RowQuads.Block];
        int count = 0;
        for (int k = 0; k < largest.Length; k++)
        {
            found[count] = k;
            count += largest[k] > _negligible[k] ? 1 : 0;
        }

        // The last block is filled with the first classes, at no probability.
        int width = (count + RowQuads.Block - 1) / RowQuads.Block * RowQuads.Block;
        if (width > MostKept * Classes)
            return null;
        for (int m = count; m < width; m++)
            found[m] = m - count;
        for (int i = 0; i < RowsOf(quad); i++)
        {
            for (int m = 0; m < width; m++)
                probabilities[i * width + m] = m < count ? probabilities[i * quads.Width + found[m]] : 0;
            _likeliest[4 * quad + i] = found.IndexOf(_likeliest[4 * quad + i]);
        }

        return [.. found[..width]];
    }

    private readonly ref struct PowersKernel(Span<double> scores, double best) : IKernel
    {
        private readonly ref double _scores = ref scores[0];

        [MethodImpl(Simd.Hot)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            for (nuint k = from; k < to; k += T.Count)
                T.Store(Elementary.Exp(T.Max(T.Load(in _scores, k) - T.All(best), T.All(SoftmaxKernel.Behind))), ref _scores, k);
        }
    }
}
