using System.Globalization;

namespace RkFw.Generator;

/// <summary>Turns a file's text into a tableau, and reports what is malformed.</summary>
internal sealed class TableauReader(Report report, OperationBudget budget)
{
    private const int FallbackPlaces = 24;
    private bool _approximated;
    private int _places;

    /// <summary>The tableau, or null if the report has errors.</summary>
    public TableauFile? Read(string text)
    {
        var keys = new Keys(JsonParser.Parse(text), report);
        if (keys[Keys.A] is not { } matrix || keys[Keys.B] is not { } weights)
            return null;

        Rational[] b = [.. Entries(weights, "'b'").Select(Coefficient)];
        if (b.Length == 0)
            throw new RefusalException(Rule.Shape, weights.Token, "'b' is empty. Give one weight a stage.");
        var a = Matrix(matrix, b.Length);
        var nodes = keys[Keys.C] is { } given ? Nodes(given, b.Length, mayOmitFirst: matrix.Items.Count < b.Length) : null;
        var tableau = Certifiable(a, b, nodes, StepConstant(keys[Keys.StepConstant]));
        var file = new TableauFile(tableau, keys, _approximated, _places)
        {
            Name = Name(keys[Keys.Name]),
            Description = Setting(keys[Keys.Description], "a string", JsonKind.String) ?? "",
            Order = Order(keys[Keys.Order]),
            AllowInfeasible = Setting(keys[Keys.AllowInfeasible], "true or false, without quotes", JsonKind.Boolean) == "true",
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
        Rational[] nodes = [.. Entries(list, "'c'").Select(Coefficient)];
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
        var coefficient = Evaluate(item);
        _approximated |= coefficient is { Irrational: true };
        _places = Math.Max(_places, coefficient?.Places ?? 0);
        return coefficient?.Value ?? 0;
    }

    private Coefficient? Evaluate(JsonItem item)
    {
        if (item.Kind is not (JsonKind.Number or JsonKind.String))
        {
            report.Add(
                Rule.Coefficient,
                item.Token,
                "This entry is not a coefficient. Write a number such as 0, or a string such as \"1/2\"."
            );
            return null;
        }

        try
        {
            return ExpressionParser.Parse(item.Text, budget);
        }
        catch (FormatException fault)
        {
            report.Add(Rule.Coefficient, item.Token, $"{Report.Quote(item.Text)} is not a coefficient: {fault.Message}.");
            return null;
        }
    }

    private Rational StepConstant(JsonItem? item)
    {
        if (item is null || Evaluate(item)?.Value is not { } value)
            return 2;
        if (value < Rational.PowerOfTen(-6))
            report.Add(Rule.Key, item.Token, "'stepConstant' must be positive (at least 1e-6). Leave it out to take 2.");
        return value;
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

    private string? Name(JsonItem? item)
    {
        string? name = Setting(item, "a string", JsonKind.String);
        return name is null ? null : Names.Chosen(name);
    }

    private string? Setting(JsonItem? item, string expected, JsonKind kind)
    {
        if (item is null || item.Kind == kind)
            return item?.Text;
        report.Add(Rule.Key, item.Token, $"'{item.Key!.Text}' has the wrong type. Write {expected}.");
        return null;
    }
}
