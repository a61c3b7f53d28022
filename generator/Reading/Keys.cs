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
        AllowInfeasible = "allowInfeasible";

    private static readonly (string Spelling, string Key)[] Known =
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

    private readonly Dictionary<string, JsonItem> _values = [];

    public Keys(JsonItem root, Report report)
    {
        if (root.Kind != JsonKind.Object)
            throw new RefusalException(Rule.Key, root.Token, "A tableau is one JSON object. Write { \"A\": [...], \"b\": [...] }.");

        foreach (var value in root.Items)
        {
            var written = value.Key!;
            string? key = Known.FirstOrDefault(known => known.Spelling.Equals(written.Text, StringComparison.OrdinalIgnoreCase)).Key;
            if (key is null)
            {
                if (Known.FirstOrDefault(known => IsSlipOf(written.Text, known.Spelling)).Spelling is { } meant)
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

        foreach (string key in new[] { A, B }.Where(key => this[key] is null))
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

    public JsonItem? this[string key] => _values.TryGetValue(key, out var value) ? value : null;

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
