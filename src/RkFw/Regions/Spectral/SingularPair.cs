using System.Diagnostics.CodeAnalysis;

namespace RkFw;

/// <summary>The nuclear ball's oracle: the top singular vectors of a gradient matrix G, by Lanczos on the smaller of GᵀG and GGᵀ.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The buffer is given back at the end of each call.")]
internal sealed class SingularPair
{
    private readonly int _rows,
        _columns;
    private readonly Pattern? _pattern;
    private readonly AlignedBuffer _gradient = new();
    private readonly double[] _image;
    private readonly Lanczos _lanczos;
    private readonly Func<double, double> _goodEnough;
    private double _oracleTolerance;

    /// <summary>For gradients that hold a pattern's entries, or with no pattern the whole matrix row after row.</summary>
    public SingularPair(int rows, int columns, Pattern? pattern)
    {
        (_rows, _columns, _pattern) = (rows, columns, pattern);
        _image = new double[Math.Max(rows, columns)];
        _lanczos = new(Math.Min(rows, columns), MultiplyTwice);
        _goodEnough = squared => 2 * Math.Sqrt(Math.Max(0, squared)) * _oracleTolerance;
    }

    private bool Tall => _rows >= _columns;

    private Panel Rows => new(_gradient.Span, _rows, _columns, _columns);

    public void Solve(ReadOnlySpan<double> gradient, double radius, Atom atom)
    {
        using var borrowed = _gradient;
        double scale = Vectors.Rescale(gradient, _gradient.Reserve(gradient.Length));
        if (scale == 0 || radius == 0)
            return;

        _oracleTolerance = atom.Workspace.OracleTolerance / scale / radius;
        double residual = _lanczos.Largest(_goodEnough).Residual;
        Multiply(_lanczos.Vector, _image, transposed: !Tall);
        double sigma = Vectors.Normalise(_image);
        var (left, right) = Tall ? (_image, _lanczos.Vector) : (_lanczos.Vector, _image);
        if (_pattern is null)
            atom.SetOuterProduct(-radius, left, right);
        else
            atom.RankOne = new(_pattern, radius, [.. left.Select(entry => -entry)], [.. right]);

        // √(σ² + residual) − σ, without the cancellation.
        atom.Slack = residual == 0 ? 0 : residual / (Math.Sqrt(sigma * sigma + residual) + sigma) * scale * radius;
    }

    private void MultiplyTwice(ReadOnlySpan<double> v, Span<double> result)
    {
        if (_pattern is null && Tall)
        {
            Rows.GramProduct(v, result);
            return;
        }

        Multiply(v, _image, transposed: !Tall);
        Multiply(_image, result, transposed: Tall);
    }

    private void Multiply(ReadOnlySpan<double> v, Span<double> result, bool transposed)
    {
        result.Clear();
        if (_pattern is not null)
            _pattern.AddProduct(_gradient.Span, v, result, transposed);
        else if (transposed)
            Rows.AddCombination(v, result);
        else
            Rows.Dots(v, result);
    }
}
