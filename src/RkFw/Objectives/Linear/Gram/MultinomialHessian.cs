using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>
/// The whole Hessian of a model with several outputs, in its weights and its free terms. Its entry for columns i and j and classes k ≠ l
/// is −Σ aᵢaⱼcₖcₗ/Σc over the rows, which is symmetric in each pair. A class's own entry is minus the sum of those with the others.
/// Using that makes fits of narrow tables twice as fast.
/// </summary>
internal sealed class MultinomialHessian(LinearModel model) : IDisposable
{
    /// <summary>The sums then take 5 MB, and the pairs of one block 3 MB.</summary>
    private const int MostEntries = 1500,
        MostColumns = 64;

    /// <summary>More than the rounding of sums in floats, as a share of the diagonal. Added to it, it keeps the matrix positive.</summary>
    private const double FloatRounding = 2e-6;

    /// <summary>Floats serve while each class's columns keep this share of their curvature beside the others, which is well above that.</summary>
    private const double Independence = 1e-4;

    private readonly int _columns = model.Features.Count + model.Terms.PerOutput;
    private readonly int _width = PairProducts.Width(model.Features.Count + model.Terms.PerOutput);
    private readonly int[] _rows = [.. Enumerable.Range(0, model.Features.Matrix.Rows).Where(row => model.Rows.Weights[row] > 0)];
    private readonly double[] _rowFactors = [.. model.Rows.Weights.Where(weight => weight > 0).Select(weight => 1 / Math.Sqrt(weight))];
    private readonly double[] _norms = model.Features.Norms();

    /// <summary>For each pair of classes, one sum for each pair of columns: the features, and after them an output's free terms.</summary>
    private readonly double[] _sums = Pool.Rent(
        PairProducts.Width(model.Features.Count + model.Terms.PerOutput) * Pairs(model.Features.Outputs)
    );

    /// <summary>Floats make fits of many classes 1.3 times as fast. Once they have failed, they are not tried again.</summary>
    private bool _needsDoubles;

    private int Classes => model.Features.Outputs;

    /// <summary>Roughly the nanoseconds that an <see cref="Update"/> takes, beside <see cref="AtomImages.Times"/>; infinite if the model does not suit.</summary>
    public static double Time(LinearModel model)
    {
        // Multiplications a nanosecond.
        const double Speed = 100;

        // Setting a row up costs as much as this many pairs of classes.
        const double SetUp = 20;
        int columns = model.Features.Count + model.Terms.PerOutput;
        bool suits =
            model is { Features.Outputs: > 2, Rows.Sums.Ranks: 1, Dimension: <= MostEntries }
            && columns <= MostColumns
            && model.Features.Matrix.Column(0) is not null;
        return suits ? model.Rows.Count * (SetUp + Pairs(model.Features.Outputs)) * Pairs(columns) / Speed : double.PositiveInfinity;
    }

    /// <summary>Takes the Hessian where the rows have these weighted probabilities.</summary>
    public void Update(double[] curvatures)
    {
        ScaledColumn[] columns = [.. Enumerable.Range(0, _columns).Select(StandardColumn)],
            classes =
            [.. Enumerable.Range(0, Classes).Select(k => new ScaledColumn(k, 1, new(curvatures, k * model.Features.Matrix.Rows)))];
        Sum(columns, classes);
        if (!_needsDoubles && !Enumerable.Range(0, Classes).All(AreIndependent))
        {
            _needsDoubles = true;
            Sum(columns, classes);
        }

        Unstandardise(columns);
    }

    /// <summary>The Hessian in the free terms alone.</summary>
    public SymmetricMatrix OfTerms()
    {
        var products = new SymmetricMatrix();
        products.Resize(model.Terms.Count);
        for (int t = 0; t < products.Size; t++)
        {
            for (int u = 0; u <= t; u++)
                products.Row(t)[u] = Between(TermPlace(t), TermPlace(u));
        }

        return products;
    }

    /// <summary>Adds the rows of the atoms from <paramref name="first"/> on, and their entries with the free terms.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddRows(ReadOnlySpan<Atom> atoms, int first, SymmetricMatrix hessian, Couplings couplings)
    {
        List<(int Atom, int Class, int Column, double Value)> entries = [];
        for (int a = 0; a < atoms.Length; a++)
        {
            for (int e = 0; e < atoms[a].Values.Length; e++)
            {
                var (k, j) = Math.DivRem(atoms[a].IndexAt(e), model.Features.Count);
                entries.Add((a, k, j, atoms[a].Values[e]));
            }
        }

        for (int t = 0; t < model.Terms.Count; t++)
            couplings.With(t)[first..].Clear();
        int[] blocks = new int[Classes],
            places = new int[_columns];

        // Class by class, the sums that a row reads are in the cache from the row before.
        foreach (var (a, k, j, value) in entries.Where(entry => entry.Atom >= first).OrderBy(entry => entry.Class))
        {
            for (int l = 0; l < Classes; l++)
                blocks[l] = SymmetricMatrix.Index(k, l) * _width;
            for (int i = 0; i < _columns; i++)
                places[i] = SymmetricMatrix.Index(i, j);

            var row = hessian.Row(a);
            foreach (var other in CollectionsMarshal.AsSpan(entries))
            {
                if (other.Atom > a)
                    break;
                row[other.Atom] += value * _sums[blocks[other.Class] + places[other.Column]] * other.Value;
            }

            for (int t = 0; t < model.Terms.Count; t++)
                couplings.With(t)[a] += value * Between((k, j), TermPlace(t));
        }
    }

    public void Dispose() => Pool.Return(_sums);

    private static int Pairs(int count) => count * (count + 1) / 2;

    private void Sum(ScaledColumn[] columns, ScaledColumn[] classes)
    {
        Array.Clear(_sums);
        if (_needsDoubles)
        {
            using var doubles = new RowBlock<double>(columns, classes);
            PairProducts<double>.Add(doubles, _rowFactors, _rows, _sums);
            Complete(rounding: 0);
            return;
        }

        using var floats = new RowBlock<float>(columns, classes);

        PairProducts<float>.Add(floats, _rowFactors, _rows, _sums);
        Complete(FloatRounding);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Between((int Class, int Column) a, (int Class, int Column) b) =>
        _sums[SymmetricMatrix.Index(a.Class, b.Class) * _width + SymmetricMatrix.Index(a.Column, b.Column)];

    private Span<double> Block(int k, int l) => _sums.AsSpan(SymmetricMatrix.Index(k, l) * _width, _width);

    private (int Class, int Column) TermPlace(int term) =>
        (term / model.Terms.PerOutput, model.Features.Count + term % model.Terms.PerOutput);

    /// <summary>A column of length 1, centred if there is an intercept, so that its sums neither cancel nor leave the range of floats.</summary>
    private ScaledColumn StandardColumn(int j)
    {
        var features = model.Features;
        if (j >= features.Count)
            return new(j, 1, new(model.Terms[j - features.Count].Entries, 0));

        double factor = _norms[j] > 0 ? features.Scale(j) / _norms[j] : 0;
        if (features.CopyOf(j) is { } copy)
            return new(j, factor, new(copy, 0));

        int column = features.ColumnOf(j);
        return new(j, factor, features.Matrix.Column(column)!.Value, Centre: features.CentreOf(column));
    }

    /// <summary>Gives the sums between classes their sign, and adds up each class's own.</summary>
    [MethodImpl(Simd.Hot)]
    private void Complete(double rounding)
    {
        for (int k = 0; k < Classes; k++)
        {
            for (int l = 0; l < k; l++)
            {
                var block = Block(k, l);
                for (int i = 0; i < _columns; i++)
                    block[SymmetricMatrix.Index(i, i)] *= 1 + rounding;
                Vectors.AddScaled(Block(k, k), 1, block);
                Vectors.AddScaled(Block(l, l), 1, block);
                TensorPrimitives.Negate(block, block);
            }
        }
    }

    /// <summary>Columns of zeros are passed over.</summary>
    private bool AreIndependent(int k)
    {
        int[] used = [.. Enumerable.Range(0, _columns).Where(j => j >= model.Features.Count || _norms[j] > 0)];
        using var factor = new Cholesky();
        factor.Reserve(used.Length);
        for (int i = 0; i < used.Length; i++)
        {
            var row = factor.Input(i);
            for (int j = 0; j <= i; j++)
                row[j] = Between((k, used[i]), (k, used[j]));
        }

        factor.Extend(used.Length);
        return used.Index().All(each => factor.SquaredPivot(each.Index) > Independence * Between((k, each.Item), (k, each.Item)));
    }

    /// <summary>Each feature is its norm times its standard column, plus its mean times the intercept, which is the first free term.</summary>
    [MethodImpl(Simd.Hot)]
    private void Unstandardise(ScaledColumn[] columns)
    {
        int features = model.Features.Count;
        double[] norms = [.. _norms.AsSpan(0, features), .. Vectors.Filled(_columns - features, 1)],
            means = [.. columns.Select(column => column.Centre == 0 ? 0 : column.Centre * model.Features.Scale(column.Index))],
            withIntercept = new double[_columns];
        for (int pair = 0; pair < Pairs(Classes); pair++)
        {
            var block = _sums.AsSpan(pair * _width, _width);
            for (int i = 0; i < _columns && model.Features.HasIntercept; i++)
                withIntercept[i] = norms[i] * block[SymmetricMatrix.Index(i, features)];

            double total = model.Features.HasIntercept ? withIntercept[features] : 0;
            for (int i = 0, at = 0; i < _columns; i++)
            {
                double whole = withIntercept[i] + means[i] * total;
                for (int j = 0; j <= i; j++, at++)
                    block[at] = norms[i] * block[at] * norms[j] + means[i] * withIntercept[j] + means[j] * whole;
            }
        }
    }
}
