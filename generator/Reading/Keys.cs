namespace RkFw.Generator;

/// <summary>The keys of a tableau file, in any letter case and under either of their names.</summary>
internal sealed class Keys
{
    public const string A = "A",
        B = "b",
        C = "c",
        Order = "order",
        Name = "name",
        Description = "description",
        StepConstant = "stepConstant",
        AllowInfeasible = "allowInfeasible",
        Parameters = "parameters",
        Alpha = "alpha",
        Step = "step",
        Points = "points",
        Gradients = "gradients";

    private static readonly (string Spelling, string Key)[] OfEveryFile =
    [
        (A, A),
        (B, B),
        ("beta", B),
        (C, C),
        ("omega", C),
        (Order, Order),
        (Name, Name),
        (Description, Description),
        (StepConstant, StepConstant),
        (AllowInfeasible, AllowInfeasible),
    ];

    /// <summary>In a file that has 'A', these may be another library's, and raise nothing.</summary>
    private static readonly string[] OfOtherForms = [Parameters, Alpha, Step, Points, Gradients];

    private readonly Dictionary<string, JsonItem> _values = [];

    public Keys(JsonItem root, Report report)
    {
        if (root.Kind != JsonKind.Object)
            throw new RefusalException(Rule.Key, root.Token, "A tableau is one JSON object. Write { \"A\": [...], \"b\": [...] }.");

        bool hasMatrix = root.Items.Any(value => value.Key!.Text is "A" or "a");
        (string Spelling, string Key)[] keys = [.. OfEveryFile, .. OfOtherForms.Where(_ => !hasMatrix).Select(key => (key, key))];
        foreach (var value in root.Items)
        {
            var written = value.Key!;
            string? key = keys.FirstOrDefault(known => known.Spelling.Equals(written.Text, StringComparison.OrdinalIgnoreCase)).Key;
            if (key is null)
            {
                if (keys.FirstOrDefault(known => IsSlipOf(written.Text, known.Spelling)).Spelling is { } meant)
                {
                    report.Add(
                        Rule.MisspeltKey,
                        written.Token,
                        $"The key {Report.Quote(written.Text)} is ignored. Did you mean '{meant}'?"
                    );
                }
            }
            else if (_values.TryGetValue(key, out var first))
            {
                report.Add(Rule.Key, written.Token, $"The key '{written.Text}' repeats '{first.Key!.Text}'. Remove one of them.");
            }
            else
            {
                _values.Add(key, value);
            }
        }

        if (
            hasMatrix
            && root.Items.FirstOrDefault(value => value.Key!.Text.Equals(Parameters, StringComparison.OrdinalIgnoreCase)) is { } parameters
        )
        {
            _values.Add(Parameters, parameters);
        }

        string[] required =
            IsRecurrence ? []
            : this[Alpha] is null ? [A, B]
            : [B];
        foreach (string key in required.Where(key => this[key] is null))
        {
            report.Add(
                Rule.Key,
                root.Token with
                {
                    Length = 1,
                },
                $"The key '{key}' is missing. A tableau needs its matrix 'A' and its weights 'b'."
            );
        }
    }

    public bool IsRecurrence => this[Step] is not null && this[Alpha] is null;

    public JsonItem? this[string key] => _values.TryGetValue(key, out var value) ? value : null;

    /// <summary>What any file may say of itself.</summary>
    public Heading ReadHeading(Report report)
    {
        string? Setting(string key, string expected, JsonKind kind)
        {
            if (this[key] is not { } item || item.Kind == kind)
                return this[key]?.Text;
            report.Add(Rule.Key, item.Token, $"'{item.Key!.Text}' has the wrong type. Write {expected}.");
            return null;
        }

        return new(
            Setting(Name, "a string", JsonKind.String) is { } name ? Names.Chosen(name) : null,
            Setting(Description, "a string", JsonKind.String) ?? "",
            Setting(AllowInfeasible, "true or false, without quotes", JsonKind.Boolean) == "true"
        );
    }

    // Other libraries' keys, such as b2, beta2 and label, must pass in silence.
    private static bool IsSlipOf(string written, string known) =>
        known.Length >= 4
        && Math.Abs(written.Length - known.Length) <= 2
        && !char.IsDigit(written[written.Length - 1])
        && Distance(written.ToUpperInvariant(), known.ToUpperInvariant()) <= (known.Length > 5 ? 2 : 1);

    /// <summary>The edit distance, in which swapping two neighbours counts once.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}

/// <summary>The settings that a tableau and a recurrence have in common.</summary>
internal sealed record Heading(string? Name, string Description, bool AllowInfeasible);
