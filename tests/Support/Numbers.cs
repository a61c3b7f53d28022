namespace RkFw.Testing;

public static class Numbers
{
    /// <summary>How many cases a slow property gets. Set RKFW_PROPERTY_CASES for a longer run.</summary>
    public static int CasesOr(int usual) =>
        Environment.GetEnvironmentVariable("RKFW_PROPERTY_CASES") is { } asked
            ? int.Parse(asked, System.Globalization.CultureInfo.InvariantCulture)
            : usual;

    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Gaussians(this Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Gaussian())];

    public static double Dot(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (x, y) => x * y).Sum();

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => Assert.InRange(pair.Second, pair.First - tolerance, pair.First + tolerance));
    }

    /// <summary>The text with a few random cuts, repeats and insertions.</summary>
    public static string Mutate(this Random random, string text, IReadOnlyList<string> insertions)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(text.Length + 1),
                length = Math.Min(random.Next(1, 6), text.Length - at);
            text = random.Next(4) switch
            {
                0 => text.Remove(at, length),
                1 => text.Insert(at, text.Substring(at, length)),
                2 => text.Remove(at, length).Insert(at, insertions[random.Next(insertions.Count)]),
                _ => text.Insert(at, insertions[random.Next(insertions.Count)]),
            };
        }

        return text;
    }
}
