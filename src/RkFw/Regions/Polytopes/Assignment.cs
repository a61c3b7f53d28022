namespace RkFw;

/// <summary>The Hungarian method in O(n³): each row joins the matching along a shortest augmenting path.</summary>
internal sealed class Assignment(int size)
{
    private const int None = -1;
    private readonly double[] _costs = new double[size * size],
        _rowPrices = new double[size],
        _columnPrices = new double[size],
        _distances = new double[size];
    private readonly int[] _rowOf = new int[size],
        _cameFrom = new int[size];
    private readonly bool[] _settled = new bool[size];

    /// <summary>The row of each column in a cheapest assignment, for row-major costs.</summary>
    public ReadOnlySpan<int> Cheapest(ReadOnlySpan<double> costs)
    {
        Vectors.Rescale(costs, _costs);
        Array.Clear(_rowPrices);
        Array.Clear(_columnPrices);
        Array.Fill(_rowOf, None);
        for (int row = 0; row < size; row++)
        {
            int end = ShortestPath(row);
            Reprice(row, _distances[end]);
            for (int column = end; column != None; column = _cameFrom[column])
                _rowOf[column] = _cameFrom[column] == None ? row : _rowOf[_cameFrom[column]];
        }

        return _rowOf;
    }

    /// <summary>Dijkstra's search over reduced costs, from a free row to the nearest free column.</summary>
    private int ShortestPath(int start)
    {
        Array.Fill(_distances, double.PositiveInfinity);
        Array.Clear(_settled);
        int last = None;
        for (int row = start; row != None; row = _rowOf[last])
        {
            double reached = (last == None ? 0 : _distances[last]) - _rowPrices[row];
            int nearest = None;
            for (int column = 0; column < size; column++)
            {
                if (_settled[column])
                    continue;
                double distance = reached + _costs[row * size + column] - _columnPrices[column];
                if (distance < _distances[column])
                    (_distances[column], _cameFrom[column]) = (distance, last);
                if (nearest == None || _distances[column] < _distances[nearest])
                    nearest = column;
            }

            _settled[last = nearest] = true;
        }

        return last;
    }

    /// <summary>Makes the path's reduced costs zero while all others stay non-negative.</summary>
    private void Reprice(int start, double length)
    {
        _rowPrices[start] += length;
        for (int column = 0; column < size; column++)
        {
            if (_settled[column] && _rowOf[column] != None)
            {
                _rowPrices[_rowOf[column]] += length - _distances[column];
                _columnPrices[column] -= length - _distances[column];
            }
        }
    }
}
