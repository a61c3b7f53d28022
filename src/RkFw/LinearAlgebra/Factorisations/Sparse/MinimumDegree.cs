using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// An elimination order that keeps a sparse factor's fill small: the approximate minimum degree of Amestoy, Davis and Duff, on a quotient
/// graph in which each eliminated node becomes an element that stands for the clique of its neighbours.
/// </summary>
internal sealed class MinimumDegree
{
    /// <summary>A node's list holds its elements, then the nodes that it still touches directly. An element's holds its clique.</summary>
    private readonly int[][] _lists;
    private readonly int[] _lengths,
        _elements,
        _degrees,
        _marks,
        _outside,
        _clique;

    /// <summary>The nodes of each degree, as doubly linked lists.</summary>
    private readonly int[] _first,
        _next,
        _previous;
    private readonly bool[] _isGone;
    private int _least,
        _left;

    private MinimumDegree(int[][] neighbours)
    {
        int n = neighbours.Length;
        _lists = neighbours;
        (_lengths, _elements, _degrees, _marks, _outside, _clique) = (
            new int[n],
            new int[n],
            new int[n],
            new int[n],
            new int[n],
            new int[n]
        );
        (_first, _next, _previous, _isGone) = (new int[n + 1], new int[n], new int[n], new bool[n]);
        Array.Fill(_first, -1);
        for (int i = 0; i < n; i++)
        {
            // A node this dense would be eliminated last anyway, and would make every step slow until then.
            _lengths[i] = neighbours[i].Length;
            _isGone[i] = _lengths[i] > Math.Max(16, 10 * Math.Sqrt(n));
            if (!_isGone[i])
            {
                Link(i, _lengths[i]);
                _left++;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public static int[] Order(SparseSymmetric matrix)
    {
        int[][] neighbours = Neighbours(matrix);
        var graph = new MinimumDegree(neighbours);
        int[] dense = [.. Enumerable.Range(0, neighbours.Length).Where(i => graph._isGone[i])];
        List<int> order = new(neighbours.Length);
        while (graph._left > 0)
            graph.EliminateNext(order);
        return [.. order, .. dense];
    }

    [MethodImpl(Simd.Hot)]
    private static int[][] Neighbours(SparseSymmetric matrix)
    {
        var (starts, rows, _) = matrix;
        int[] counts = new int[matrix.Size];
        for (int k = 0; k < counts.Length; k++)
        {
            counts[k] += starts[k + 1] - 1 - starts[k];
            for (int e = starts[k]; e < starts[k + 1] - 1; e++)
                counts[rows[e]]++;
        }

        int[][] neighbours = Array.ConvertAll(counts, count => new int[count]);
        for (int k = 0; k < counts.Length; k++)
        {
            for (int e = starts[k]; e < starts[k + 1] - 1; e++)
                (neighbours[k][--counts[k]], neighbours[rows[e]][--counts[rows[e]]]) = (rows[e], k);
        }

        return neighbours;
    }

    [MethodImpl(Simd.Hot)]
    private void EliminateNext(List<int> order)
    {
        while (_first[_least] < 0)
            _least++;

        int pivot = _first[_least],
            stamp = order.Count + 1;
        Unlink(pivot);
        Remove(pivot, order);
        var clique = Gather(pivot, stamp);
        foreach (int i in clique)
        {
            Unlink(i);
            foreach (int element in _lists[i].AsSpan(0, _elements[i]))
            {
                if (_marks[element] != stamp)
                    (_marks[element], _outside[element]) = (stamp, _lengths[element]);
                _outside[element]--;
            }
        }

        // A node that touches nothing outside the clique goes with the pivot, at no further fill.
        int kept = 0;
        foreach (int i in clique)
        {
            _degrees[i] = Prune(i, pivot, stamp);
            if (_degrees[i] == 0)
                Remove(i, order);
            else
                clique[kept++] = i;
        }

        (_lists[pivot], _lengths[pivot]) = (clique[..kept].ToArray(), kept);
        foreach (int i in clique[..kept])
            Link(i, Math.Min(_left - 1, _degrees[i] + kept - 1));
    }

    /// <summary>Marks and returns the pivot's neighbours, direct or through its elements, which the pivot absorbs.</summary>
    [MethodImpl(Simd.Hot)]
    private Span<int> Gather(int pivot, int stamp)
    {
        int count = 0;
        var list = _lists[pivot].AsSpan(0, _lengths[pivot]);
        for (int e = 0; e <= _elements[pivot]; e++)
        {
            bool isElement = e < _elements[pivot];
            foreach (int i in isElement ? _lists[list[e]].AsSpan(0, _lengths[list[e]]) : list[e..])
            {
                if (!_isGone[i] && _marks[i] != stamp)
                    (_marks[i], _clique[count++]) = (stamp, i);
            }

            if (isElement)
                _lengths[list[e]] = 0;
        }

        return _clique.AsSpan(0, count);
    }

    /// <summary>Drops from a node's list what the pivot's element now covers, and adds that. Returns a bound on its neighbours outside it.</summary>
    [MethodImpl(Simd.Hot)]
    private int Prune(int i, int pivot, int stamp)
    {
        int[] list = _lists[i];
        int count = 0,
            degree = 0;
        for (int e = 0; e < _elements[i]; e++)
        {
            if (_outside[list[e]] <= 0)
                continue;
            degree += _outside[list[e]];
            list[count++] = list[e];
        }

        int elements = count;
        for (int e = _elements[i]; e < _lengths[i]; e++)
        {
            if (!_isGone[list[e]] && _marks[list[e]] != stamp)
                list[count++] = list[e];
        }

        // The list has lost the pivot or one of its elements, so there is room.
        (list[count], list[elements]) = (list[elements], pivot);
        (_elements[i], _lengths[i]) = (elements + 1, count + 1);
        return degree + count - elements;
    }

    private void Remove(int i, List<int> order)
    {
        _isGone[i] = true;
        _left--;
        order.Add(i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int i, int degree)
    {
        (_degrees[i], _next[i], _previous[i], _least) = (degree, _first[degree], -1, Math.Min(_least, degree));
        if (_next[i] >= 0)
            _previous[_next[i]] = i;
        _first[degree] = i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Unlink(int i)
    {
        if (_next[i] >= 0)
            _previous[_next[i]] = _previous[i];
        if (_previous[i] >= 0)
            _next[_previous[i]] = _next[i];
        else
            _first[_degrees[i]] = _next[i];
    }
}
