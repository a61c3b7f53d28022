namespace RkFw.Generator;

/// <summary>Checks that a tableau is a Runge-Kutta scheme at all: its weights' sum, its nodes and its order.</summary>
internal static class Consistency
{
    /// <summary>The derived order, and the tolerance that the checks needed: 0 if all held exactly.</summary>
    public static (int Order, Rational Tolerance) Check(TableauFile file, Report report)
    {
        var tableau = file.Tableau;
        var tolerance = Tolerance(file.Places);
        var (order, exact) = OrderConditions.Derive(tableau, tolerance);
        if (order == 0)
        {
            report.Add(
                Rule.WeightSum,
                file.Keys[Keys.B]!.Token,
                $"The weights sum to {Rational.Sum(tableau.B)}, not 1. "
                    + "Check them against their source, and write rounded ones as fractions or with more digits."
            );
        }
        else if (file.Order > order && order < OrderConditions.Highest)
        {
            report.Add(
                Rule.OrderNotReached,
                file.Keys[Keys.Order]!.Token,
                $"The file states order {file.Order}, but the order conditions hold only to {order}. "
                    + $"Look for a mistyped or coarsely rounded coefficient, or state {order}."
            );
        }
        else if (file.Order < order)
        {
            report.Add(
                Rule.OrderExceeded,
                file.Keys[Keys.Order]!.Token,
                $"The file states order {file.Order}, but the order conditions hold to {order}. "
                    + $"Check that 'b' is the row you meant, or state {order}."
            );
        }

        for (int i = 0; i < tableau.Stages; i++)
        {
            Rational node = tableau.Nodes[i],
                rowSum = Rational.Sum(tableau.A[i]);
            if ((tableau.StepConstant + 1 + node).Sign <= 0)
            {
                report.Add(
                    Rule.StepUndefined,
                    file.NodeToken(i),
                    $"The node {node} of stage {i + 1} leaves no positive step c/(c + k + node) at k = 1. "
                        + $"Mend the node, or raise 'stepConstant' above {-node - 1}."
                );
            }
            else if ((node - rowSum).Abs() > tolerance)
            {
                string hint = (node + rowSum).Abs() > tolerance ? "Mend one of them" : "Its sign looks wrong: mend it";
                report.Add(
                    Rule.Node,
                    file.NodeToken(i),
                    $"The node of stage {i + 1} is {node}, but its row of 'A' sums to {rowSum}. "
                        + $"{hint}, or leave 'c' out to take the row sums."
                );
            }
        }

        return (order, exact && !file.Approximated ? 0 : tolerance);
    }

    /// <summary>
    /// A hundred units in the last decimal place, kept between 1e-9 (published tables hold fewer digits than they print)
    /// and 1e-5. Decimals of up to five places are taken to be meant exactly.
    /// </summary>
    private static Rational Tolerance(int places) => Rational.PowerOfTen(places <= 5 ? -9 : -Math.Max(5, Math.Min(9, places - 2)));
}
