namespace RkFw.Generator;

/// <summary>Unrolls a step: the back substitution of each row, with zero terms gone and equal nodes shared.</summary>
internal static class StepEmitter
{
    /// <summary>Declares γ(k + node) once for each different node.</summary>
    public static void WriteStepSizes(CodeWriter code, Tableau tableau)
    {
        for (int i = 0; i < tableau.Stages; i++)
        {
            var node = tableau.Nodes[i];
            if (Array.IndexOf(tableau.Nodes, node) == i)
            {
                code.WriteLine(
                    $"double {Gamma(tableau, i)} = c / (c + k{(node.Sign == 0 ? "" : Operator(node) + Literals.Number(node.Abs()))});"
                );
            }
        }
    }

    public static void Write(CodeWriter code, Tableau tableau)
    {
        WriteStepSizes(code, tableau);
        code.Blank();
        code.WriteLine("// Stage 1's atom is already known: it gave the gap.");
        for (int i = 1; i < tableau.Stages; i++)
        {
            code.WriteLine($"stages.Probe([{WriteWeights(code, tableau, tableau.A[i], $"u{i + 1}_")}]);");
            code.Blank();
        }

        code.WriteLine($"stages.Move([{WriteWeights(code, tableau, tableau.B, "w")}]);");
    }

    /// <summary>Declares wᵢ = γᵢ(rowᵢ − Σ Aⱼᵢwⱼ over j &gt; i), last first, and returns the list of them.</summary>
    private static string WriteWeights(CodeWriter code, Tableau tableau, Rational[] row, string prefix)
    {
        var names = new string?[row.Length];
        for (int i = row.Length - 1; i >= 0; i--)
        {
            List<(Rational Factor, string? Name)> terms = [(row[i], null)];
            for (int j = i + 1; j < row.Length; j++)
            {
                if (names[j] is { } later)
                    terms.Add((-tableau.A[j][i], later));
            }

            terms.RemoveAll(term => term.Factor.Sign == 0);
            if (terms.Count == 0)
                continue;

            names[i] = $"{prefix}{i + 1}";
            string gamma = Gamma(tableau, i),
                sum = Sum(terms);
            code.WriteLine($"double {names[i]} = {(terms.Count > 1 ? $"{gamma} * ({sum})" : sum == "1" ? gamma : $"{sum} * {gamma}")};");
        }

        return string.Join(", ", names.Take(Array.FindLastIndex(names, name => name is not null) + 1).Select(name => name ?? "0"));
    }

    private static string Sum(List<(Rational Factor, string? Name)> terms) =>
        string.Concat(
            terms.Select(
                (term, position) =>
                {
                    string sign =
                        position > 0 ? Operator(term.Factor)
                        : term.Factor.Sign < 0 ? "-"
                        : "";
                    string size = Literals.Number(term.Factor.Abs());
                    return sign
                        + (
                            term.Name is null ? size
                            : size == "1" ? term.Name
                            : $"{size} * {term.Name}"
                        );
                }
            )
        );

    private static string Operator(Rational value) => value.Sign < 0 ? " - " : " + ";

    public static string Gamma(Tableau tableau, int stage) => $"g{Array.IndexOf(tableau.Nodes, tableau.Nodes[stage]) + 1}";
}
