namespace RkFw.Cli;

/// <summary>A rule's name, with its argument, and whether a measurement meets it.</summary>
internal readonly record struct Verdict(string Rule, bool Holds)
{
    public static Verdict operator &(Verdict first, Verdict second) =>
        new(first.Rule == second.Rule ? first.Rule : $"{first.Rule}; {second.Rule}", first.Holds && second.Holds);

    public static Verdict All(IEnumerable<Verdict> verdicts) => verdicts.Aggregate((first, second) => first & second);
}

/// <summary>Something that is said, what this run measured, and whether they agree.</summary>
/// <param name="Topic">The general statement that this is one case of, as the page's summary lists it.</param>
/// <param name="Said">The statement for this case.</param>
/// <param name="Measured">The figures that the verdict rests on.</param>
/// <param name="Verdict">The judgement.</param>
internal sealed record Claim(string Topic, string Said, string Measured, Verdict Verdict)
{
    /// <summary>Whether RkFw says it, and not the paper.</summary>
    public bool IsOurs { get; init; }
}
