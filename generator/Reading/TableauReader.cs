using System.Globalization;

namespace RkFw.Generator;

/// <summary>Turns a file's keys into a tableau, and reports what is malformed.</summary>
internal sealed class TableauReader(Keys keys, Report report, OperationBudget budget)
{
    private const int FallbackPlaces = 24;
    private readonly Constants _constants = new(keys, report, budget);
    private bool _approximated;
    private int _places;

    /// <summary>The tableau, or null if the report has errors.</summary>
    public TableauFile? Read()
    {
        if ((keys[Keys.A] ?? keys[Keys.Alpha]) is not { } matrix || keys[Keys.B] is not { } weights)
            return null;

        var (a, b) =
            keys[Keys.A] is null ? OtherForms.FromShuOsher(matrix, weights, Row, budget)
            : matrix.Items is [{ Kind: JsonKind.Number or JsonKind.String }, ..] && matrix.IsArray
                ? OtherForms.FromLowStorage(matrix, weights, Row, budget)
            : Butcher(matrix, weights);
        var nodes = keys[Keys.C] is { } given ? Nodes(given, b.Length, mayOmitFirst: matrix.Items.Count < b.Length) : null;
        var tableau = Certifiable(a, b, nodes, _constants.StepConstant());
        var file = new TableauFile(tableau, keys, _approximated, _places)
        {
            Heading = keys.ReadHeading(report),
            Order = Order(keys[Keys.Order]),
        };
        return report.HasErrors ? null : file;
    }

    private static IReadOnlyList<JsonItem> Entries(JsonItem list, string what) =>
        !list.IsArray ? throw new RefusalException(Rule.Shape, list.Token, $"{what} must be an array. Put its entries in [ ].")
        : list.Items.Count > Limits.Stages
            ? throw new RefusalException(
                Rule.Limit,
                list.Token,
                $"{what} has {list.Items.Count} entries. Use at most {Limits.Stages} stages."
            )
        : list.Items;

    private (Rational[][] A, Rational[] B) Butcher(JsonItem matrix, JsonItem weights)
    {
        if (weights is { IsArray: true, Items: [{ IsArray: true } first, { IsArray: true } second] })
        {
            report.Add(
                Rule.SecondRow,
                second.Token,
                "'b' has two rows, as an embedded pair does. The first is taken, and this one is not used."
            );
            weights = first;
        }

        Rational[] b = Row(weights, "'b'");
        return b.Length > 0
            ? (Matrix(matrix, b.Length), b)
            : throw new RefusalException(Rule.Shape, weights.Token, "'b' is empty. Give one weight a stage.");
    }

    private Rational[] Row(JsonItem list, string what) => [.. Entries(list, what).Select(Coefficient)];

    private Rational[][] Matrix(JsonItem matrix, int stages)
    {
        var rows = Entries(matrix, "'A'");
        int omitted = stages - rows.Count;
        var mismatch = new RefusalException(
            Rule.Shape,
            matrix.Token,
            $"'A' has {rows.Count} rows but 'b' has {stages} weights. Give one row a stage; " + "only the empty first row may be left out."
        );
        if (omitted is not (0 or 1))
            throw mismatch;

        Rational[][] a = [.. Enumerable.Repeat(Array.Empty<Rational>(), stages)];
        for (int i = omitted; i < stages; i++)
        {
            var row = rows[i - omitted];
            var entries = Entries(row, "A row of 'A'");
            Rational[] values = [.. entries.Select(Coefficient)];

            // A first row of zeros is stage 1's own, so no row was left out: 'b' is too long.
            if (omitted == 1 && i == 1 && !report.HasErrors && values.All(value => value.Sign == 0))
                throw mismatch;
            if (values.Length < i || values.Length > stages)
            {
                throw new RefusalException(
                    Rule.Shape,
                    row.Token,
                    $"The row of stage {i + 1} has length {values.Length}. Give the {i} entries before the diagonal, or all {stages}."
                );
            }

            if (Array.FindIndex(values, i, value => value.Sign != 0) is >= 0 and int j)
            {
                throw new RefusalException(
                    Rule.Implicit,
                    entries[j].Token,
                    $"The scheme is implicit: stage {i + 1} depends on stage {j + 1}. "
                        + "Use an explicit scheme, whose entries on and above the diagonal are 0."
                );
            }

            a[i] = [.. values.Take(i)];
        }

        return a;
    }

    private Rational[] Nodes(JsonItem list, int stages, bool mayOmitFirst)
    {
        Rational[] nodes = Row(list, "'c'");
        return nodes.Length == stages ? nodes
            : mayOmitFirst && nodes.Length == stages - 1 ? [0, .. nodes]
            : throw new RefusalException(
                Rule.Shape,
                list.Token,
                $"'c' has {nodes.Length} nodes but 'b' has {stages} weights. "
                    + "Give one node a stage, or leave 'c' out to take the row sums."
            );
    }

    /// <summary>The polynomials grow with stages times digits, so a tableau that is large in both is rounded first.</summary>
    private Tableau Certifiable(Rational[][] a, Rational[] b, Rational[]? nodes, Rational stepConstant)
    {
        if (new Tableau(a, b, nodes ?? [], stepConstant).CommonDenominator(Math.Min(4096, 400_000 / (b.Length * b.Length))) is null)
        {
            _approximated = true;
            (a, b, nodes) = ([.. a.Select(Round)], Round(b), nodes is null ? null : Round(nodes));
            stepConstant = stepConstant.Round(FallbackPlaces);
        }

        return new(a, b, nodes ?? [.. a.Select(Rational.Sum)], stepConstant);

        static Rational[] Round(Rational[] row) => [.. row.Select(entry => entry.Round(FallbackPlaces))];
    }

    private Rational Coefficient(JsonItem item)
    {
        var coefficient = _constants.Evaluate(item);
        _approximated |= coefficient is { Irrational: true };
        _places = Math.Max(_places, coefficient?.Places ?? 0);
        return coefficient?.Value ?? 0;
    }

    private int? Order(JsonItem? item)
    {
        if (item is null)
            return null;
        if (
            decimal.TryParse(item.Text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal order)
            && order is >= 1 and <= Limits.Stages
            && order % 1 == 0
        )
        {
            return (int)order;
        }

        report.Add(Rule.Key, item.Token, $"'order' must be a whole number from 1 to {Limits.Stages}. Leave it out to have it derived.");
        return null;
    }
}
