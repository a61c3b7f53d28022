namespace RkFw.Generator;

/// <summary>Turns the other forms in which schemes are published into a Butcher tableau, exactly.</summary>
internal static class OtherForms
{
    /// <summary>Reads an array of coefficients, given what to call it.</summary>
    public delegate Rational[] RowReader(JsonItem list, string what);

    /// <summary>Shu and Osher's uᵢ = Σ αᵢⱼuⱼ + βᵢⱼhF(uⱼ) over j &lt; i, for i from 1. A first row that stands for u₀ is passed over.</summary>
    public static (Rational[][] A, Rational[] B) FromShuOsher(JsonItem alpha, JsonItem beta, RowReader read, OperationBudget budget)
    {
        if (!alpha.IsArray || !beta.IsArray || alpha.Items.Count != beta.Items.Count || alpha.Items.Count is 0 or > Limits.Stages)
        {
            throw new RefusalException(
                Rule.Shape,
                beta.Token,
                $"'alpha' and 'beta' must each have one row a stage, up to {Limits.Stages}."
            );
        }

        List<Rational[]> points =
        [
            [],
        ];
        for (int row = 0; row < alpha.Items.Count; row++)
        {
            Rational[] shares = read(alpha.Items[row], "A row of 'alpha'"),
                steps = read(beta.Items[row], "A row of 'beta'");
            if (row == 0 && alpha.Items.Count > 1 && shares.Concat(steps).All(entry => entry.Sign == 0))
                continue;

            int stage = points.Count;
            CheckRow(shares, stage, alpha.Items[row]);
            CheckRow(steps, stage, beta.Items[row]);
            if ((Rational.Sum(shares) - 1).Abs() > Rational.PowerOfTen(-5))
            {
                throw new RefusalException(
                    Rule.WeightSum,
                    alpha.Items[row].Token,
                    $"This row of 'alpha' sums to {Rational.Sum(shares)}, not 1. Check it against its source."
                );
            }
            budget.Spend(20L * stage * stage, Bits(points), shares.Max(share => share.Bits));
            points.Add([
                .. Enumerable
                    .Range(0, stage)
                    .Select(j => steps[j] + Rational.Sum(Enumerable.Range(j + 1, stage - j - 1).Select(i => shares[i] * points[i][j]))),
            ]);
        }

        return Split(points);
    }

    /// <summary>Williamson's 2N form: d ← Aᵢd + hF(u), then u ← u + Bᵢd. The first A, which is 0, may be left out.</summary>
    public static (Rational[][] A, Rational[] B) FromLowStorage(JsonItem kept, JsonItem added, RowReader read, OperationBudget budget)
    {
        Rational[] a = read(kept, "'A'"),
            b = read(added, "'B'");
        a = a.Length == b.Length - 1 && a[0].Sign != 0 ? [0, .. a] : a;
        if (a.Length != b.Length || a[0].Sign != 0)
        {
            throw new RefusalException(
                Rule.Shape,
                kept.Token,
                "'A' is a plain list, as in the 2N form, so it must start with 0 and be as long as 'B'. For a Butcher tableau, put each row in [ ]."
            );
        }

        List<Rational[]> points =
        [
            [],
        ];
        Rational[] direction = [];
        for (int i = 0; i < b.Length; i++)
        {
            budget.Spend(40L * i, Bits(points), Bits(points));
            direction = [.. direction.Select(entry => a[i] * entry), 1];
            points.Add([.. points[i].Append(Rational.Zero).Zip(direction, (entry, step) => entry + b[i] * step)]);
        }

        return Split(points);
    }

    private static int Bits(List<Rational[]> points) => points[points.Count - 1].Select(entry => entry.Bits).DefaultIfEmpty().Max();

    /// <summary>Each point is u₀ plus its row times the slopes before it. The last is the step's result.</summary>
    private static (Rational[][] A, Rational[] B) Split(List<Rational[]> points) =>
        ([.. points.Take(points.Count - 1)], points[points.Count - 1]);

    private static void CheckRow(Rational[] row, int stage, JsonItem written)
    {
        if (row.Length < stage)
        {
            throw new RefusalException(
                Rule.Shape,
                written.Token,
                $"The row of stage {stage} has length {row.Length}. Give at least {stage} entries."
            );
        }
        if (Array.FindIndex(row, stage, entry => entry.Sign != 0) is >= 0 and int j)
        {
            throw new RefusalException(
                Rule.Implicit,
                written.Items[j].Token,
                $"The scheme is implicit: stage {stage} depends on stage {j}. Use an explicit scheme."
            );
        }
    }
}
