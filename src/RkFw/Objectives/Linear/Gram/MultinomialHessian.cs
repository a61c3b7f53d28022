using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The whole Hessian of a model with several outputs. Its entry for columns i and j and classes k and l is Σ aᵢaⱼDₖₗ over the rows, which
/// is symmetric in each pair. So all are in one product of the pairs of columns with the pairs of classes, at half the work of a Gram matrix.
/// </summary>
internal sealed class MultinomialHessian : IDisposable
{
    /// <summary>The pairs of some tens of columns, over this many rows, stay in the second-level cache.</summary>
    private const int Block = 256;

    /// <summary>An odd number of cache lines spreads the stretches over the cache's sets.</summary>
    private const int Stride = Block + 8;

    /// <summary>An entry that is made class by class costs about this many of these, as the rows are read again whenever atoms join.</summary>
    private const double Advantage = 12;

    /// <summary>Made that way, each pair of classes in use also weighs the rows anew, at the cost of about this many of its entries.</summary>
    private const double WeighingCost = 30;

    /// <summary>The whole matrix then takes 9 MB, and the pairs of one block 4 MB.</summary>
    private const int MostEntries = 1500,
        MostColumns = 64;

    /// <summary>Fewer multiplications than this are over before another thread would start.</summary>
    private const int WorthSharing = 200_000;

    private readonly LinearModel _model;
    private readonly RowCurvature _rows;

    /// <summary>The features, and after them each output's free terms.</summary>
    private readonly ScaledColumn[] _columns;
    private readonly int _columnPairs;

    /// <summary>For each pair of classes, one sum for each pair of columns.</summary>
    private readonly double[] _sums;

    /// <summary>The product of each pair of columns, in the block of rows at hand.</summary>
    private readonly AlignedBuffer _products = new();
    private readonly (int K, int L)[] _classPairs;

    private MultinomialHessian(LinearModel model, RowCurvature rows)
    {
        (_model, _rows) = (model, rows);
        var features = model.Features;
        Line LineOf(int j) => features.CopyOf(j) is { } copy ? new(copy, 0) : features.Matrix.Column(features.ColumnOf(j))!.Value;
        double CentreOf(int j) => features.HasIntercept && features.CopyOf(j) is null ? features.Moments!.Means[features.ColumnOf(j)] : 0;
        _columns =
        [
            .. Enumerable.Range(0, features.Count).Select(j => new ScaledColumn(j, features.Scale(j), LineOf(j), Centre: CentreOf(j))),
            .. Enumerable.Range(0, model.Terms.PerOutput).Select(t => new ScaledColumn(t, 1, new(model.Terms[t].Entries, 0))),
        ];
        _columnPairs = Pairs(_columns.Length);
        _classPairs = [.. Enumerable.Range(0, features.Outputs).SelectMany(k => Enumerable.Range(0, k + 1).Select(l => (k, l)))];
        _products.Reserve(_columnPairs * Stride);
        _sums = Pool.Rent(_columnPairs * _classPairs.Length);
        Array.Clear(_sums);
    }

    /// <summary>Whether the whole matrix is made faster here than the part for so many atoms is elsewhere.</summary>
    public static bool Pays(LinearModel model, int atoms)
    {
        int columns = model.Features.Count + model.Terms.PerOutput,
            classes = model.Features.Outputs;
        return model is { Features.Outputs: > 2, Rows.Sums.Ranks: 1, Dimension: <= MostEntries }
            && columns <= MostColumns
            && model.Features.Matrix.Column(0) is not null
            && (double)Pairs(columns) * Pairs(classes) < Advantage * (Pairs(atoms) + WeighingCost * Pairs(Math.Min(atoms, classes)));
    }

    /// <summary>The Hessian in x, less what the free terms absorb, and without the ridge.</summary>
    public static SymmetricMatrix Of(LinearModel model, RowCurvature rows)
    {
        using var sums = new MultinomialHessian(model, rows);
        for (int first = 0; first < model.Features.Matrix.Rows; first += Block)
        {
            int length = Math.Min(Block, model.Features.Matrix.Rows - first);
            sums.MultiplyColumns(first, length);
            Workers.For(
                (sums._classPairs.Length + 3) / 4,
                new Job(sums, first, length),
                share: (long)sums._sums.Length * length > WorthSharing
            );
        }

        return sums.Assemble();
    }

    public void Dispose()
    {
        Pool.Return(_sums);
        _products.Dispose();
    }

    private static int Pairs(int count) => count * (count + 1) / 2;

    [MethodImpl(Simd.Hot)]
    private void MultiplyColumns(int first, int length)
    {
        using var entries = new Scratch(_columns.Length * Stride);
        for (int i = 0; i < _columns.Length; i++)
        {
            var own = entries.Span.Slice(i * Stride, length);
            Read(_columns[i], first, own);
            for (int j = 0; j <= i; j++)
            {
                var product = _products.Span.Slice(SymmetricMatrix.Index(i, j) * Stride, length);
                Vectors.Multiply(own, entries.Span.Slice(j * Stride, length), product);
            }
        }
    }

    /// <summary>A row of weight 0 may hold anything, so its entries are cleared.</summary>
    [MethodImpl(Simd.Hot)]
    private void Read(in ScaledColumn column, int first, Span<double> entries)
    {
        column.Line.Read(first, column.Centre, entries);
        var weights = _model.Rows.Weights.AsSpan(first, entries.Length);
        for (int i = 0; i < entries.Length; i++)
            entries[i] = weights[i] == 0 ? 0 : column.Factor * entries[i];
    }

    /// <summary>Adds a block of rows to the sums of four pairs of classes.</summary>
    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    private void AddProducts(int firstPair, int first, int length)
    {
        var weights = Simd.Aligned(stackalloc double[4 * Stride + 7]);
        Panel classPairs = new(weights, Math.Min(4, _classPairs.Length - firstPair), length, Stride),
            columnPairs = new(_products.Span, _columnPairs, length, Stride);
        for (int i = 0; i < classPairs.Count; i++)
            _rows.Between(_classPairs[firstPair + i].K, _classPairs[firstPair + i].L, weights.Slice(i * Stride, length), first);
        for (int j = 0; j < columnPairs.Count; j += 4)
        {
            var dots = GramKernels.SixteenDots(new(classPairs, 0), new(columnPairs, j), classPairs.Length);
            for (int i = 0; i < classPairs.Count; i++)
            {
                var sums = _sums.AsSpan((firstPair + i) * _columnPairs + j, Math.Min(4, columnPairs.Count - j));
                for (int e = 0; e < sums.Length; e++)
                    sums[e] += dots[4 * i + e];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Sum(int k, int l, int i, int j) => _sums[SymmetricMatrix.Index(k, l) * _columnPairs + SymmetricMatrix.Index(i, j)];

    [MethodImpl(Simd.Hot)]
    private SymmetricMatrix Assemble()
    {
        int features = _model.Features.Count,
            terms = _model.Terms.Count,
            perOutput = _model.Terms.PerOutput;
        using var couplings = new Scratch(_model.Dimension * terms);
        var hessian = new SymmetricMatrix();
        hessian.Resize(_model.Dimension);
        for (int entry = 0; entry < hessian.Size; entry++)
        {
            var (k, i) = Math.DivRem(entry, features);
            var own = couplings.Span.Slice(entry * terms, terms);
            for (int t = 0; t < terms; t++)
                own[t] = Sum(k, t / perOutput, i, features + t % perOutput);
            if (terms > 0)
                _rows.Whiten(own);

            var row = hessian.Row(entry);
            for (int other = 0; other <= entry; other++)
                row[other] = Sum(k, other / features, i, other % features) - Vectors.Dot(own, couplings.Span[(other * terms)..]);

            // Where the two nearly cancel, the diagonal gets the rounding back, so that the matrix stays positive.
            row[entry] = Math.Max(0, row[entry]) + 1e-14 * Sum(k, k, i, i);
        }

        return hessian;
    }

    private readonly struct Job(MultinomialHessian hessian, int first, int length) : IJob
    {
        public void Run(int chunk) => hessian.AddProducts(4 * chunk, first, length);
    }
}
