using System.Numerics.Tensors;

namespace RkFw;

/// <summary>The zig-zag energy of a path that arrives a point at a time. It keeps one window's steps.</summary>
internal sealed class ZigZag
{
    private readonly double[][] _points;
    private readonly double[] _heading,
        _step;
    private int _filled,
        _steps;
    private double _total;

    public ZigZag(ReadOnlySpan<double> start, int window)
    {
        int n = start.Length;
        _points =
        [
            [.. start],
            .. Enumerable.Range(0, window).Select(_ => new double[n]),
        ];
        (_heading, _step) = (new double[n], new double[n]);
    }

    public double Energy => _steps == 0 ? 0 : _total / _steps;

    public void Add(ReadOnlySpan<double> point)
    {
        point.CopyTo(_points[++_filled]);
        if (_filled < _points.Length - 1)
            return;

        TensorPrimitives.Subtract<double>(_points[^1], _points[0], _heading);
        bool hasMoved = Vectors.Normalise(_heading) != 0;
        for (int i = 0; hasMoved && i < _filled; i++, _steps++)
        {
            TensorPrimitives.Subtract<double>(_points[i + 1], _points[i], _step);
            Vectors.AddScaled(_step, -Vectors.Dot(_step, _heading), _heading);
            _total += Math.Sqrt(Vectors.Dot(_step, _step));
        }

        (_points[0], _points[^1], _filled) = (_points[^1], _points[0], 0);
    }
}
