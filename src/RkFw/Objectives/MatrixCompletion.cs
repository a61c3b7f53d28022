using System.Numerics.Tensors;

namespace RkFw;

/// <summary>Half the squared error on the observed entries of a matrix, to be minimised over a <see cref="NuclearBall"/>.</summary>
/// <remarks>
/// The full matrix is never formed. x holds the fitted values of the observed entries, in their order, and
/// <see cref="Solution.Factors"/> gives the rest. Each term of the factors takes rows + columns numbers.
/// </remarks>
public sealed class MatrixCompletion : IObjective, IQuadraticForm, IPatterned, INonNegative
{
    private readonly double[] _negatedValues;

    /// <summary>Creates the objective from a copy of the observations.</summary>
    /// <param name="values">The observed entries, in any order.</param>
    /// <param name="rowIndices">The row of each, from 0.</param>
    /// <param name="columnIndices">The column of each, from 0.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <exception cref="ArgumentException">
    /// There is no value, the lengths differ, an index is out of range, or a value is not finite.
    /// </exception>
    public MatrixCompletion(
        ReadOnlySpan<double> values,
        ReadOnlySpan<int> rowIndices,
        ReadOnlySpan<int> columnIndices,
        int rows,
        int columns
    )
    {
        Require.AtLeast(values.Length, 1);
        Require.Length(rowIndices, values.Length, "the values");
        Require.Length(columnIndices, values.Length, "the values");
        Require.Indices(rowIndices, Require.AtLeast(rows, 1));
        Require.Indices(columnIndices, Require.AtLeast(columns, 1));
        Pattern = new Pattern.Observed(rows, columns, [.. rowIndices], [.. columnIndices]);
        _negatedValues = Array.ConvertAll(Require.Finite(values), value => -value);
        Constant = 0.5 * Vectors.Dot(values, values);
    }

    /// <summary>The number of observed entries.</summary>
    public int Dimension => Pattern.Count;

    ReadOnlySpan<double> IQuadraticForm.Linear => _negatedValues;

    double IQuadraticForm.Constant => Constant;

    double? INonNegative.NullLoss => Constant;

    Pattern IPatterned.Pattern => Pattern;

    internal Pattern Pattern { get; }

    private double Constant { get; }

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Require.Point(x, gradient, Dimension);
        TensorPrimitives.Add<double>(x, _negatedValues, gradient);
        return 0.5 * Vectors.Dot(gradient, gradient);
    }

    void IQuadraticForm.AddProduct(Atom atom, double weight, Span<double> gradient) => atom.AddTo(gradient, weight);
}
