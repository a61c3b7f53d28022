using System.Buffers;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>The fractional knapsack problem, by Dantzig's greedy rule: a budget goes to the items that gain most from a unit of it.</summary>
internal static class Knapsack
{
    /// <summary>Returns the price, which is what one more unit of the budget would gain.</summary>
    /// <param name="gains">What each item gains from a unit. It is overwritten.</param>
    /// <param name="amounts">How much each item has room for, which is replaced by how much it gets.</param>
    /// <param name="budget">The most to give out.</param>
    [MethodImpl(Simd.Hot)]
    public static double Fill(Span<double> gains, Span<double> amounts, double budget)
    {
        // Only the items that beat the best one with room for the whole budget need sorting.
        double least = 0;
        for (int j = 0; j < gains.Length; j++)
            least = gains[j] > least && amounts[j] >= budget && amounts[j] > 0 ? gains[j] : least;

        int[] order = ArrayPool<int>.Shared.Rent(gains.Length);
        int count = 0;
        for (int j = 0; j < gains.Length; j++)
        {
            if (gains[j] > 0 && gains[j] >= least && amounts[j] > 0)
                (order[count], gains[count++]) = (j, -gains[j]);
            else
                amounts[j] = 0;
        }

        gains[..count].Sort(order.AsSpan(0, count));
        double price = 0;
        for (int i = 0; i < count; i++)
        {
            ref double amount = ref amounts[order[i]];
            price = price == 0 && amount >= budget ? -gains[i] : price;
            amount = Math.Min(amount, budget);
            budget -= amount;
        }

        ArrayPool<int>.Shared.Return(order);
        return price;
    }
}
