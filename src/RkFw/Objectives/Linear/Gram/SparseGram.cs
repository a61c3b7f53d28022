using System.Buffers;

namespace RkFw;

/// <summary>
/// The Hessian of a linear model on a table's coded columns, which is sparse because the levels of a category share no row. Its rows and
/// columns are those of a <see cref="BlockPattern"/>, and any intercepts come last.
/// </summary>
internal abstract class SparseGram
{
    private readonly double[] _typicalEntries;

    protected SparseGram(LinearModel model)
    {
        (Model, Matrix, Pattern) = (model, (SparseMatrix)model.Features.Matrix, model.GramPattern!.Value!);
        Centres = Array.ConvertAll(Pattern.Order, j => Matrix.RowsOf(j).Length == Matrix.Rows ? model.Features.CentreOf(j) : 0);
        Scales = Array.ConvertAll(Pattern.Order, model.Features.Scale);
        var blocks = Pattern.Blocks!;
        Hessian = blocks.Hessian with { Values = new double[blocks.Hessian.Rows.Length] };
        Factor = blocks.Factor.Sibling(Hessian);
        PlaceOf = blocks.PlaceOf;
        _typicalEntries = [.. Scales.Select((scale, k) => scale * RootMeanSquare(Matrix.ValuesOf(Pattern.Order[k]), Centres[k]))];
    }

    /// <summary>Each entry of x's row and column in the <see cref="Hessian"/>.</summary>
    public int[] PlaceOf { get; }

    public SparseSymmetric Hessian { get; }

    public SparseLdl Factor { get; }

    /// <summary>Changes whenever the Hessian does.</summary>
    public int Version { get; private set; }

    public int Size => Hessian.Size;

    /// <summary>The intercept's column of the Hessian, if there is just one intercept; otherwise empty.</summary>
    public abstract Span<double> ColumnSums { get; }

    protected LinearModel Model { get; }

    protected SparseMatrix Matrix { get; }

    protected GramPattern Pattern { get; }

    /// <summary>A column that is stored whole is centred, which the intercept takes back, so that its mean costs the factor no digits.</summary>
    protected double[] Centres { get; }

    protected double[] Scales { get; }

    protected bool HasIntercept => Model.Features.HasIntercept;

    public static SparseGram For(LinearModel model) =>
        model.Loss is MultinomialLoss ? new SparseClassGram(model) : new SparseScoreGram(model);

    /// <summary>About how far a unit of the variable at a place moves the scores of the rows that it bears on.</summary>
    public double TypicalEntry(int place) => _typicalEntries[place / Model.Features.Outputs];

    /// <summary>Takes the Hessian at these curvatures of the rows.</summary>
    public void Update(ReadOnlySpan<double> curvatures)
    {
        Version++;
        int[] ends = ArrayPool<int>.Shared.Rent(Pattern.RowStarts.Length);
        Pattern.RowStarts.CopyTo(ends);
        Fill(curvatures, ends);
        ArrayPool<int>.Shared.Return(ends);
    }

    /// <param name="curvatures">Of the scores.</param>
    /// <param name="ends">For each row, how far the columns so far have come through its entries.</param>
    protected abstract void Fill(ReadOnlySpan<double> curvatures, int[] ends);

    private static double RootMeanSquare(ReadOnlySpan<double> values, double centre)
    {
        double squares = 0;
        foreach (double value in values)
            squares += (value - centre) * (value - centre);
        return Math.Sqrt(squares / Math.Max(1, values.Length));
    }
}
