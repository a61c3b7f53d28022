using System.Numerics.Tensors;

namespace RkFw;

/// <summary>
/// A multinomial model as a function of z, which is x and then a level for each class. Minimising the intercepts out takes their Hessian, at
/// rows × classes²; here a gradient or a product with the Hessian costs the matrix's entries × classes.
/// </summary>
/// <remarks>
/// A class's level is its score at the mean of the rows where it has curvature. Unlike an intercept, that is nearly independent of its
/// weights, so the diagonal is a good preconditioner.
/// </remarks>
internal sealed class JointSoftmax : Curvature
{
    /// <summary>The share of a second moment in floats that may be rounding.</summary>
    private const double FloatRounding = 1e-6;

    private readonly LinearModel _model;
    private readonly RowQuads _quads;
    private readonly SoftmaxRows _rows;
    private readonly float[] _entries,
        _squares,
        _floatTable;
    private readonly double[] _diagonal;

    // Tables of the quads: the weights last evaluated, the gradient there, each class's means, and room for others.
    private readonly double[] _table,
        _gradient,
        _means,
        _spare;

    public JointSoftmax(LinearModel model)
        : base(model.Dimension + model.Loss.Outputs)
    {
        (_model, _quads) = (model, new(model));
        _rows = new(model, _quads);
        _entries = Array.ConvertAll(_quads.Entries, entry => (float)entry);
        _squares = Array.ConvertAll(_entries, entry => entry * entry);
        int size = (Features + 1) * _quads.Width;
        (_table, _gradient, _means, _spare) = (new double[size], new double[size], new double[size], new double[size]);
        (_floatTable, _diagonal) = (new float[size], new double[Dimension]);
    }

    /// <summary>That of floats, or of a Hessian that leaves classes out.</summary>
    public override double Precision => _model.Rows.Sums.Max(Array.TrueForAll(_rows.Kept, classes => classes is null) ? 1e-4 : 0.02);

    private int Features => _model.Features.Count;

    private int Classes => _model.Loss.Outputs;

    /// <summary>Where the column of ones begins in a table.</summary>
    private int Ones => Features * _quads.Width;

    /// <summary>The variables for some weights and intercepts.</summary>
    public double[] Join(ReadOnlySpan<double> x, ReadOnlySpan<double> intercepts)
    {
        double[] z = [.. x, .. intercepts, 0];
        for (int k = 0; k < Classes; k++)
            z[x.Length + k] += ScoreAtMean(z, k);
        return z;
    }

    /// <summary>The intercepts, against that of the last class.</summary>
    public double[] Intercepts(double[] z)
    {
        double[] all = [.. Enumerable.Range(0, Classes).Select(k => z[_model.Dimension + k] - ScoreAtMean(z, k))];
        return Array.ConvertAll(all[..^1], intercept => intercept - all[^1]);
    }

    /// <summary>Returns the value, and writes the gradient. The Hessian is then that at z, but its diagonal waits for <see cref="Recentre"/>.</summary>
    public double Evaluate(ReadOnlySpan<double> z, Span<double> slopes)
    {
        ToTable(z, _table);
        _rows.Reserve();
        double loss = _model.Rows.Sums.Sum(_quads.Sweep(_quads.Entries, _table, kept: null, _rows.Differentiate, _gradient));
        _model.Rows.Sums.Sum(_gradient);
        FromTable(_gradient, z, slopes);
        return loss + _model.Penalty(z[.._model.Dimension]);
    }

    /// <summary>Takes the means and the diagonal at the point last evaluated, and restates that point and its gradient in the new levels.</summary>
    public void Recentre(Span<double> z, Span<double> slopes)
    {
        SweepInFloats(_entries, null, _rows.WriteCurvatures, 1, _means);
        SweepInFloats(_squares, null, _rows.WriteCurvatures, 1, _spare);
        _rows.TakeShares(_means.AsSpan(Ones, Classes));
        for (int k = 0; k < Classes; k++)
        {
            double total = _diagonal[_model.Dimension + k] = _means[Ones + k],
                level = _table[Ones + k];
            for (int j = 0, at = k; j < Features; j++, at += _quads.Width)
            {
                _means[at] = total > 0 ? _means[at] / total : 0;
                double variance = Math.Max(_spare[at] - total * _means[at] * _means[at], FloatRounding * _spare[at]);
                _diagonal[k * Features + j] = _quads.Units[j] * _quads.Units[j] * variance + _model.Ridge;
                level += _means[at] * _table[at];
            }

            z[_model.Dimension + k] = level;
        }

        FromTable(_gradient, z, slopes);
    }

    public override void Diagonal(Span<double> diagonal) => _diagonal.CopyTo(diagonal);

    public override void Multiply(ReadOnlySpan<double> v, Span<double> result)
    {
        ToTable(v, _spare);
        double size = Math.Max(Vectors.LargestMagnitude(_spare), double.Epsilon);
        TensorPrimitives.Divide(_spare, size, _spare);
        TensorPrimitives.ConvertTruncating<double, float>(_spare, _floatTable);
        SweepInFloats(_entries, _floatTable, _rows.Weigh, size, _spare);
        FromTable(_spare, v, result);
    }

    public override void Dispose()
    {
        base.Dispose();
        _rows.Dispose();
    }

    private void SweepInFloats(float[] entries, float[]? table, QuadMap<float> map, double factor, double[] sums)
    {
        _quads.Sweep(entries, table, _rows.Kept, map, sums);
        TensorPrimitives.Multiply(sums, factor * _rows.MeanWeight, sums);
        _model.Rows.Sums.Sum(sums);
    }

    /// <summary>What a class's weights add to its score at its mean.</summary>
    private double ScoreAtMean(ReadOnlySpan<double> z, int k)
    {
        double score = 0;
        for (int j = 0; j < Features; j++)
            score += z[k * Features + j] * (_quads.Centres[j] + _quads.Units[j] * _means[j * _quads.Width + k]);
        return score;
    }

    private void ToTable(ReadOnlySpan<double> z, double[] table)
    {
        Array.Clear(table);
        for (int k = 0; k < Classes; k++)
        {
            table[Ones + k] = z[_model.Dimension + k];
            for (int j = 0, at = k; j < Features; j++, at += _quads.Width)
            {
                table[at] = _quads.Units[j] * z[k * Features + j];
                table[Ones + k] -= _means[at] * table[at];
            }
        }
    }

    /// <summary>The transpose of <see cref="ToTable"/>, with the ridge's gradient at z.</summary>
    private void FromTable(double[] table, ReadOnlySpan<double> z, Span<double> result)
    {
        for (int k = 0; k < Classes; k++)
        {
            result[_model.Dimension + k] = table[Ones + k];
            for (int j = 0, at = k; j < Features; j++, at += _quads.Width)
            {
                result[k * Features + j] =
                    _quads.Units[j] * (table[at] - _means[at] * table[Ones + k]) + _model.Ridge * z[k * Features + j];
            }
        }
    }
}
