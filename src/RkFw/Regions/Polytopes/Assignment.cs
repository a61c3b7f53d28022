using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RkFw;

/// <summary>The Hungarian method in O(n³): each row joins the matching along a shortest augmenting path.</summary>
/// <param name="size">The number of rows, and of columns.</param>
/// <param name="keepsPrices">Whether to start from the last call's prices. That shortens the paths, but is exact only if costs keep their scale.</param>
internal sealed class Assignment(int size, bool keepsPrices)
{
    private const int None = -1;
    private readonly double[] _costs = new double[size * size + Vector<double>.Count],
        _rowPrices = new double[size],
        _columnPrices = new double[size];

    /// <summary>These are padded to whole vectors. A column that is settled, or is padding, has a price of −∞ and is infinitely far.</summary>
    private readonly double[] _openPrices = Vectors.Filled(Padded(size), double.NegativeInfinity),
        _distances = new double[Padded(size)];
    private readonly long[] _cameFrom = new long[Padded(size)];
    private readonly int[] _rowOf = new int[size];
    private readonly List<(int Column, double Distance)> _settled = [];

    /// <summary>The row of each column in a cheapest assignment, for row-major costs.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Cheapest(ReadOnlySpan<double> costs)
    {
        if (keepsPrices)
        {
            costs.CopyTo(_costs);
        }
        else
        {
            Vectors.Rescale(costs, _costs.AsSpan(0, costs.Length));
            Array.Clear(_columnPrices);
        }

        Array.Clear(_rowPrices);
        Array.Fill(_rowOf, None);
        for (int row = 0; row < size; row++)
        {
            var (end, length) = ShortestPath(row);
            Reprice(row, length);
            for (long column = end; column != None; column = _cameFrom[column])
                _rowOf[column] = _cameFrom[column] == None ? row : _rowOf[_cameFrom[column]];
        }

        return _rowOf;
    }

    private static int Padded(int length) => (length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    /// <summary>Dijkstra's search over reduced costs, from a free row to the nearest free column.</summary>
    [MethodImpl(Simd.Hot)]
    private (int Column, double Distance) ShortestPath(int start)
    {
        _distances.AsSpan().Fill(double.PositiveInfinity);
        _columnPrices.CopyTo(_openPrices.AsSpan());
        _settled.Clear();
        var (row, last, distance) = (start, None, 0.0);
        while (true)
        {
            distance = Relax(row, distance - _rowPrices[row], last);
            last = ColumnAt(distance);
            if ((row = _rowOf[last]) == None)
                return (last, distance);
            _settled.Add((last, distance));
            (_openPrices[last], _distances[last]) = (double.NegativeInfinity, double.PositiveInfinity);
        }
    }

    /// <summary>Shortens the open columns' paths by way of a row, and returns the least distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Relax(int row, double reached, long from)
    {
        var distances = MemoryMarshal.Cast<double, Vector<double>>(_distances.AsSpan());
        var costs = MemoryMarshal.Cast<double, Vector<double>>(_costs.AsSpan(row * size));
        var prices = MemoryMarshal.Cast<double, Vector<double>>(_openPrices.AsSpan());
        var cameFrom = MemoryMarshal.Cast<long, Vector<long>>(_cameFrom.AsSpan());
        var least = Vector.Create(double.PositiveInfinity);
        for (int i = 0; i < distances.Length; i++)
        {
            var distance = Vector.Create(reached) + costs[i] - prices[i];
            cameFrom[i] = Vector.ConditionalSelect(Vector.LessThan(distance, distances[i]), Vector.Create(from), cameFrom[i]);
            least = Vector.MinNative(least, distances[i] = Vector.MinNative(distance, distances[i]));
        }

        double nearest = least[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
            nearest = double.MinNative(nearest, least[lane]);
        return nearest;
    }

    /// <summary>Among columns that tie, a free one ends the search at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ColumnAt(double distance)
    {
        var distances = MemoryMarshal.Cast<double, Vector<double>>(_distances.AsSpan());
        int first = None;
        for (int i = 0; i < distances.Length; i++)
        {
            if (!Vector.EqualsAny(distances[i], Vector.Create(distance)))
                continue;
            for (int column = i * Vector<double>.Count; column < Math.Min(size, (i + 1) * Vector<double>.Count); column++)
            {
                if (_distances[column] == distance && _rowOf[column] == None)
                    return column;
                first = first == None && _distances[column] == distance ? column : first;
            }
        }

        return first;
    }

    /// <summary>Makes the path's reduced costs zero while all others stay non-negative.</summary>
    private void Reprice(int start, double length)
    {
        _rowPrices[start] += length;
        foreach (var (column, distance) in _settled)
        {
            _rowPrices[_rowOf[column]] += length - distance;
            _columnPrices[column] -= length - distance;
        }
    }
}
