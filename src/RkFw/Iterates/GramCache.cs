using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Least squares as a quadratic form. Columns of AᵀA are made when an atom first needs them, and kept within a budget.</summary>
internal sealed class GramCache : IQuadraticForm, IDisposable
{
    /// <summary>A pass over a dense matrix waits on memory, so it makes this many columns for little more than one.</summary>
    private const int Batch = 8;

    private readonly LinearModel _model;
    private readonly Axes? _axes;
    private readonly AlignedBuffer _columns = new(),
        _images = new();
    private readonly double[] _linear;
    private readonly bool[] _held;
    private readonly int[] _slotOf,
        _axisIn;
    private readonly int[] _batch = new int[2 * Batch - 1];
    private readonly RowCurvature _curvature;
    private readonly Atom _unit;
    private int _made;

    /// <param name="model">A model with the squared loss.</param>
    /// <param name="axes">The region's vertices, by which to guess the columns needed next.</param>
    /// <param name="budget">In bytes. By default two fifths of the matrix, and at least 32 MB.</param>
    public GramCache(LinearModel model, Axes? axes, long? budget = null)
    {
        int n = model.Dimension;
        long numbers = (budget ?? Math.Max(32 << 20, 2L * sizeof(double) * model.Entries / 5)) / sizeof(double);
        (_model, _axes, _unit) = (model, axes, new(n));
        (_linear, _held, _slotOf, _axisIn) = (new double[n], new bool[n], new int[n], new int[Math.Clamp(numbers / Simd.Padded(n), 1, n)]);
        _columns.Reserve(_axisIn.Length * Simd.Padded(n));
        _images.Reserve(checked((Batches ? Batch : 1) * Simd.Padded(model.Scores)));
        _curvature = new(model);
        _curvature.Update(model.Rows.Weights);
        Constant = model.Evaluate(new double[n], _linear);
    }

    public ReadOnlySpan<double> Linear => _linear;

    public double Constant { get; }

    private bool Batches =>
        _axes is not null
        && _model is { Rows.Sums.Ranks: 1, Features: { UsesEveryColumn: true, Matrix: DenseMatrix { IsColumnMajor: true } } };

    public void AddProduct(Atom atom, double weight, Span<double> gradient)
    {
        for (int e = 0; e < atom.Values.Length; e++)
        {
            int j = atom.IndexAt(e);
            if (!_held[j])
                Make(j, gradient);
            Vectors.AddScaled(gradient, weight * atom.Values[e], Column(j));
        }
    }

    public void Dispose()
    {
        _columns.Dispose();
        _images.Dispose();
    }

    private Span<double> Column(int axis) => _columns.Span.Slice(_slotOf[axis] * Simd.Padded(_linear.Length), _linear.Length);

    private void Make(int needed, ReadOnlySpan<double> gradient)
    {
        Span<int> axes = _batch;
        Claim(axes[0] = needed);
        int count = 1;
        if (Batches && _made + Batch <= _axisIn.Length)
            count += _axes!.Best(gradient, double.PositiveInfinity, _held, axes[1..], stackalloc double[2 * Batch - 2]);

        int rows = _model.Scores,
            stride = Simd.Padded(rows);
        for (int i = 0; i < count; i++)
        {
            if (i > 0)
                Claim(axes[i]);
            var image = _images.Span.Slice(i * stride, rows);
            image.Clear();
            _unit.Clear();
            _unit.Add(axes[i], 1);
            _model.Features.AddImage(_unit, 1, image);
            _curvature.Apply(image);
        }

        if (count == 1)
        {
            _model.Features.MultiplyTransposed(Images(1)[0], Column(needed));
        }
        else
        {
            int chunks = Workers.Chunks(_model.Entries, _linear.Length / 4);
            Workers.For(chunks, new BatchJob(this, count, chunks));
            for (int i = 0; i < count; i++)
                _model.Features.AdjustProduct(Images(count)[i], Column(axes[i]));
        }

        foreach (int axis in axes[..count])
            Column(axis)[axis] += _model.Ridge;
    }

    private Panel Images(int count) => new(_images.Span, count, _model.Scores, Simd.Padded(_model.Scores));

    /// <summary>Gives the axis a slot, evicting the oldest column once the budget is spent.</summary>
    private void Claim(int axis)
    {
        int slot = _made++ % _axisIn.Length;
        if (_made > _axisIn.Length)
            _held[_axisIn[slot]] = false;
        (_axisIn[slot], _slotOf[axis], _held[axis]) = (axis, slot, true);
    }

    private readonly struct BatchJob(GramCache cache, int batch, int chunks) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int chunk)
        {
            var images = cache.Images(batch);
            var matrix = ((DenseMatrix)cache._model.Features.Matrix).Panel;
            var (start, count) = Workers.Share(matrix.Count, chunk, chunks, 4);
            for (int j = start; j < start + count; j += 4)
            {
                for (int first = 0; first < batch; first += 4)
                {
                    var sums = GramKernels.SixteenDots(images.Four(first), matrix.Four(j), matrix.Length);
                    for (int i = first; i < Math.Min(first + 4, batch); i++)
                        sums[(4 * (i - first))..][..Math.Min(4, start + count - j)].CopyTo(cache.Column(cache._batch[i])[j..]);
                }
            }
        }
    }
}
