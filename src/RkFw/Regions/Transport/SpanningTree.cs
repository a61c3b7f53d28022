using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>An arc from a row's node to a column's, with what it carries.</summary>
internal readonly record struct Arc(int Row, int Column, Int128 Flow);

/// <summary>
/// A basis of the transport problem: a tree on the rows' nodes, which come first, and the columns'. Each node but the root holds the arc to
/// its parent. The nodes stand in preorder in one array, so that a subtree is a stretch of it and no update chases links.
/// </summary>
internal sealed class SpanningTree
{
    private readonly int _rows;
    private readonly int[] _order,
        _places,
        _parents,
        _sizes,
        _moved;
    private readonly Int128[] _flows;

    /// <param name="rows">How many nodes are rows.</param>
    /// <param name="nodes">How many there are in all. Those that no arc meets stay out of the tree.</param>
    /// <param name="arcs">A tree's arcs, in an order in which each is the last at one of its ends.</param>
    public SpanningTree(int rows, int nodes, List<(Arc Arc, bool ClosesRow)> arcs)
    {
        _rows = rows;
        (_places, _parents, _sizes, _flows) = (new int[nodes], new int[nodes], new int[nodes], new Int128[nodes]);
        (_order, _moved) = (new int[arcs.Count + 1], new int[arcs.Count + 1]);
        Array.Fill(_sizes, 1);
        int[] children = [.. arcs.Select(each => each.ClosesRow ? each.Arc.Row : each.Arc.Column)];
        foreach (var ((arc, closesRow), child) in arcs.Zip(children))
        {
            (_parents[child], _flows[child]) = (closesRow ? arc.Column : arc.Row, arc.Flow);
            _sizes[_parents[child]] += _sizes[child];
        }

        // Backwards, each parent comes before its children, and hands them its places in turn.
        int[] used = new int[nodes];
        _order[0] = _parents[children[^1]];
        foreach (int child in Enumerable.Reverse(children))
        {
            int parent = _parents[child];
            _places[child] = _places[parent] + 1 + used[parent];
            _order[_places[child]] = child;
            used[parent] += _sizes[child];
        }
    }

    /// <summary>The nodes, each after its parent.</summary>
    public ReadOnlySpan<int> Order => _order;

    public Arc ArcAbove(int node) => node < _rows ? new(node, _parents[node], _flows[node]) : new(_parents[node], node, _flows[node]);

    /// <summary>Sends all that it can round the cycle that a new arc closes, and drops the arc that this empties.</summary>
    /// <param name="row">The new arc's row.</param>
    /// <param name="column">Its column's node.</param>
    /// <param name="holdsRow">Whether the subtree that was hung elsewhere holds the row, and not the column.</param>
    /// <returns>Where that subtree now stands in the <see cref="Order"/>.</returns>
    [MethodImpl(Simd.Hot)]
    public Range Pivot(int row, int column, out bool holdsRow)
    {
        // Flow leaves the arcs above rows on the row's side of the cycle, and those above columns on the other.
        int[] parents = _parents,
            sizes = _sizes;
        var (flow, leaving, up, down) = (Int128.MaxValue, -1, row, column);
        while (up != down)
        {
            bool isRowSide = sizes[up] < sizes[down];
            int node = isRowSide ? up : down;
            if (node < _rows == isRowSide && _flows[node] < flow)
                (flow, leaving) = (_flows[node], node);
            (up, down) = isRowSide ? (parents[node], down) : (up, parents[node]);
        }

        holdsRow = leaving < _rows;
        int apex = up,
            count = sizes[leaving];
        var (inner, outer) = holdsRow ? (row, column) : (column, row);
        for (int node = outer; node != apex; node = parents[node])
        {
            _flows[node] += node < _rows == holdsRow ? flow : -flow;
            sizes[node] += count;
        }

        for (int node = parents[leaving]; node != apex; node = parents[node])
        {
            _flows[node] += node < _rows == holdsRow ? -flow : flow;
            sizes[node] -= count;
        }

        Reroot(inner, leaving, outer, flow);
        return MoveAfter(outer, _places[leaving], count);
    }

    /// <summary>Turns the path from one node up to another round, hangs it on a new parent, and lists its subtree in the new preorder.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reroot(int inner, int top, int newParent, Int128 flow)
    {
        int count = _sizes[top],
            listed = 0,
            gap = _places[inner];
        var (node, parent, carried) = (inner, newParent, flow);
        while (true)
        {
            // What is listed already lay in one stretch within this node's own.
            int start = _places[node],
                size = _sizes[node],
                next = _parents[node];
            _order.AsSpan(start..gap).CopyTo(_moved.AsSpan(listed));
            _order.AsSpan((gap + listed)..(start + size)).CopyTo(_moved.AsSpan(listed + gap - start));
            var left = _flows[node] + (node < _rows == inner < _rows ? -flow : flow);
            (_parents[node], _flows[node], _sizes[node]) = (parent, carried, count - listed);
            if (node == top)
                return;
            (parent, carried, listed, gap, node) = (node, left, size, start, next);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Range MoveAfter(int parent, int oldStart, int count)
    {
        int after = _places[parent] + 1,
            start = after <= oldStart ? after : after - count;
        if (after <= oldStart)
            _order.AsSpan(after..oldStart).CopyTo(_order.AsSpan(after + count));
        else
            _order.AsSpan((oldStart + count)..after).CopyTo(_order.AsSpan(oldStart));
        _moved.AsSpan(0, count).CopyTo(_order.AsSpan(start));

        int[] order = _order,
            places = _places;
        for (int place = Math.Min(start, oldStart), end = Math.Max(start, oldStart) + count; place < end; place++)
            places[order[place]] = place;
        return start..(start + count);
    }
}
