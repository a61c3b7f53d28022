using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// The nodes' dual prices π, under which an arc's reduced cost is its cost − π(row) + π(column). Each is the sum of two doubles, so that one
/// huge cost in the basis does not drown the small ones beyond it.
/// </summary>
internal sealed class Potentials(int rows, int columns)
{
    /// <summary>A reduced cost is known to this share of its terms.</summary>
    public const double Rounding = 1e-15;

    /// <summary>A column with no mass keeps an infinite price, so that no arc to it ever enters.</summary>
    private readonly double[] _high = Vectors.Filled(rows + columns, double.PositiveInfinity),
        _low = new double[rows + columns];
    private double _largestLow;

    /// <summary>A bound on what rounding has added to any reduced cost, beside that of its own arc's cost.</summary>
    public double Noise { get; private set; }

    /// <summary>Finds the prices afresh, by Knuth's exact sums.</summary>
    [MethodImpl(Simd.Hot)]
    public void Compute(SpanningTree tree, ReadOnlySpan<double> costs)
    {
        (_high[tree.Order[0]], _low[tree.Order[0]], _largestLow) = (0, 0, 0);
        foreach (int node in tree.Order[1..])
        {
            var (row, column, _) = tree.ArcAbove(node);
            int parent = row + column - node;
            double cost = costs[row * columns + column - rows],
                step = node == row ? cost : -cost,
                sum = _high[parent] + step,
                taken = sum - _high[parent];
            (_high[node], _low[node]) = (sum, _low[parent] + ((_high[parent] - (sum - taken)) + (step - taken)));
            _largestLow = Math.Max(_largestLow, Math.Abs(_low[node]));
        }

        Noise = double.IsFinite(_largestLow)
            ? Rounding * tree.Order.Length * _largestLow
            : throw new NotFiniteNumberException("The transport costs are too large to add up. Scale them down.");
    }

    /// <summary>Raises some nodes' prices. Only the small parts change, which is quick, and rounds more until the next <see cref="Compute"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shift(ReadOnlySpan<int> nodes, double amount)
    {
        double[] low = _low;
        foreach (int node in nodes)
            low[node] += amount;
        _largestLow += Math.Abs(amount);
        Noise += Rounding * _largestLow;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReducedCost(int row, int columnNode, double cost) =>
        cost - (_high[row] - _high[columnNode]) - (_low[row] - _low[columnNode]);

    /// <summary>Writes a row's reduced costs, each raised by its own rounding, and returns the least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Price(int row, ReadOnlySpan<double> costs, Span<double> reduced)
    {
        var kernel = new Kernel(costs.Slice(row * columns, columns), _high.AsSpan(rows), _low.AsSpan(rows), _high[row], _low[row], reduced);
        Simd.OverRows(columns, ref kernel);
        return kernel.Least;
    }

    private ref struct Kernel(
        ReadOnlySpan<double> costs,
        ReadOnlySpan<double> high,
        ReadOnlySpan<double> low,
        double rowHigh,
        double rowLow,
        Span<double> reduced
    ) : IKernel
    {
        public double Least = double.PositiveInfinity;
        private readonly ref double _costs = ref Simd.Start(costs, costs.Length),
            _high = ref Simd.Start(high, costs.Length),
            _low = ref Simd.Start(low, costs.Length),
            _reduced = ref Simd.Start(reduced, costs.Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<T>(nuint from, nuint to)
            where T : struct, ILanes<T>
        {
            T ownHigh = T.All(rowHigh),
                ownLow = T.All(rowLow),
                rounding = T.All(Rounding),
                least = T.All(Least);
            for (nuint i = from; i < to; i += T.Count)
            {
                T cost = T.Load(in _costs, i),
                    value = T.MultiplyAdd(T.Abs(cost), rounding, cost - (ownHigh - T.Load(in _high, i)) - (ownLow - T.Load(in _low, i)));
                T.Store(value, ref _reduced, i);
                least = T.Min(least, value);
            }

            Least = -T.Largest(default(T) - least);
        }
    }
}
