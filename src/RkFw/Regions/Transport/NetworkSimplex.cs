using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// Solves transport problems on one pair of marginals, each from the last one's basis. A pass over the costs lists each row's best arc, and
/// pivots then choose among the listed ones. It ends only when no reduced cost is negative by more than the rounding of its own arc's cost.
/// </summary>
internal sealed class NetworkSimplex(int rows, int columns, Masses masses)
{
    /// <summary>A pivot takes the best of this many listed arcs. More save a few pivots, and cost more than they save.</summary>
    private const int Block = 32;

    /// <summary>A row lists the best arc of each of so many stretches. One alone doubles the passes on clouds of points.</summary>
    private const int Parts = 4;

    /// <summary>Stale arcs make poor pivots, so the costs are priced again once fewer than this share of the blocks gain.</summary>
    private const double Quota = 0.8;

    private readonly Potentials _potentials = new(rows, columns);
    private readonly Candidate[] _found = new Candidate[Parts * masses.ActiveRows.Length];
    private Candidate[] _listed = [];
    private int _count;
    private SpanningTree? _tree;

    /// <summary>Writes a cheapest plan for row-major costs.</summary>
    public void Solve(ReadOnlySpan<double> costs, Atom plan)
    {
        if (masses.ActiveRows.Length == 0)
            return;

        _tree ??= new(rows, rows + columns, GreedyPlan(costs));
        foreach (ref var arc in _listed.AsSpan(0, _count))
            arc = arc with { Cost = costs[arc.Row * columns + arc.Column - rows] };
        while (TryListArcs(_tree, costs))
        {
            plan.Workspace.Deadline.Cancellation.ThrowIfCancellationRequested();
            PivotOnListed(_tree);
        }

        foreach (int node in _tree.Order[1..])
        {
            var (row, column, flow) = _tree.ArcAbove(node);
            plan.Add(row * columns + column - rows, masses.ToDouble(flow));
        }
    }

    /// <summary>Each row in turn fills its cheapest open columns, by costs that are measured from each column's mean.</summary>
    private List<(Arc, bool)> GreedyPlan(ReadOnlySpan<double> costs)
    {
        Int128[] left = [.. masses.OfNodes];
        double[] offsets = [.. left.Skip(rows).Select(mass => mass > 0 ? 0 : double.PositiveInfinity)],
            scores = new double[columns];
        foreach (int row in masses.ActiveRows)
            Vectors.AddScaled(offsets, -0.5 / masses.ActiveRows.Length, costs.Slice(row * columns, columns));

        List<(Arc, bool)> arcs = [];
        foreach (int row in masses.ActiveRows)
        {
            while (left[row] > 0)
            {
                offsets.CopyTo(scores, 0);
                Vectors.AddScaled(scores, 0.5, costs.Slice(row * columns, columns));
                int column = rows + Vectors.IndexOfMin(scores);
                var flow = Int128.Min(left[row], left[column]);
                (left[row], left[column]) = (left[row] - flow, left[column] - flow);
                offsets[column - rows] = left[column] > 0 ? offsets[column - rows] : double.PositiveInfinity;
                arcs.Add((new(row, column, flow), left[row] == 0));
            }
        }

        return arcs;
    }

    /// <summary>Prices every arc afresh, and lists the best of each part of each row if it gains. False if none does.</summary>
    [MethodImpl(Simd.Hot)]
    private unsafe bool TryListArcs(SpanningTree tree, ReadOnlySpan<double> costs)
    {
        _potentials.Compute(tree, costs);
        int chunks = Workers.Chunks(costs.Length, masses.ActiveRows.Length);
        fixed (double* first = costs)
            Workers.For(chunks, new PricingJob(this, new(first, costs.Length), chunks));

        if (_count > rows + columns)
            DropWorseHalf();
        int before = _count;
        foreach (var arc in _found)
        {
            if (arc.Column > 0)
                Vectors.Reserve(ref _listed, ++_count)[^1] = arc;
        }

        return _count > before;
    }

    private void DropWorseHalf()
    {
        double[] sample = [.. Enumerable.Range(0, 63).Select(i => ReducedCost(_listed[(long)i * _count / 63])).Order()];
        int kept = 0;
        foreach (var arc in _listed.AsSpan(0, _count))
        {
            if (ReducedCost(arc) < sample[31])
                _listed[kept++] = arc;
        }

        _count = kept;
    }

    /// <summary>Goes round the list from its end, and takes the best arc of each block, until pivots grow scarce.</summary>
    [MethodImpl(Simd.Hot)]
    private void PivotOnListed(SpanningTree tree)
    {
        int pivots;
        do
        {
            pivots = 0;
            for (int end = _count; end > 0; end -= Block)
            {
                var (best, least) = (default(Candidate), -_potentials.Noise);
                foreach (ref var arc in _listed.AsSpan(Math.Max(0, end - Block)..end))
                {
                    double reduced = Math.FusedMultiplyAdd(Math.Abs(arc.Cost), Potentials.Rounding / 2, ReducedCost(arc));
                    if (reduced < least)
                        (best, least) = (arc, reduced);
                }

                if (best.Column == 0)
                    continue;
                Pivot(tree, best);
                pivots++;
            }
        } while (pivots > Quota * _count / Block);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ReducedCost(in Candidate arc) => _potentials.ReducedCost(arc.Row, arc.Column, arc.Cost);

    /// <summary>Only differences of prices count, so the smaller side of the cut is the one that moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pivot(SpanningTree tree, Candidate arc)
    {
        var subtree = tree.Pivot(arc.Row, arc.Column, out bool holdsRow);
        double shift = holdsRow ? ReducedCost(arc) : -ReducedCost(arc);
        if (2 * tree.Order[subtree].Length <= tree.Order.Length)
        {
            _potentials.Shift(tree.Order[subtree], shift);
            return;
        }

        _potentials.Shift(tree.Order[..subtree.Start], -shift);
        _potentials.Shift(tree.Order[subtree.End..], -shift);
    }

    [MethodImpl(Simd.Hot)]
    private void PriceRows(ReadOnlySpan<double> costs, int chunk, int chunks)
    {
        using var reduced = new Scratch(columns);
        var (start, count) = Workers.Share(masses.ActiveRows.Length, chunk, chunks, 1);
        for (int index = start; index < start + count; index++)
        {
            int row = masses.ActiveRows[index];
            bool gains = _potentials.Price(row, costs, reduced.Span) < -_potentials.Noise;
            for (int part = 0; part < Parts; part++)
            {
                int first = columns * part / Parts,
                    end = columns * (part + 1) / Parts;
                int column = gains && end > first ? first + Vectors.IndexOfMin(reduced.Span[first..end]) : -1;
                _found[part * masses.ActiveRows.Length + index] =
                    column >= 0 && reduced.Span[column] < -_potentials.Noise
                        ? new(row, rows + column, costs[row * columns + column])
                        : default;
            }
        }
    }

    /// <summary>An arc by its nodes. No column's node is 0, so the default stands for none.</summary>
    private readonly record struct Candidate(int Row, int Column, double Cost);

    private readonly struct PricingJob(NetworkSimplex simplex, Pinned costs, int chunks) : IJob
    {
        public void Run(int chunk) => simplex.PriceRows(costs.Span, chunk, chunks);
    }
}
