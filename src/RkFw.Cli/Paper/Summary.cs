using static RkFw.Cli.Html;

namespace RkFw.Cli;

/// <summary>The top of the page: what holds and what does not, gathered from the verdicts below, and the rules that gave them.</summary>
internal static class Summary
{
    public static string Render(IEnumerable<Figure> figures)
    {
        var topics = figures
            .SelectMany(figure => figure.Claims.Select(claim => new Case(figure, claim)))
            .GroupBy(entry => entry.Claim.Topic, (title, cases) => new Topic(title, [.. cases]))
            .ToLookup(topic => topic.Standing);
        string[] standings = [Topic.Holds, Topic.HoldsInPart, Topic.Fails];
        var columns = standings
            .Where(topics.Contains)
            .Select(standing => $"<div>{Tag("h3", standing)}<ul>{string.Concat(topics[standing].Select(topic => topic.Item))}</ul></div>");
        return $"""
            <div class="summary">{string.Concat(columns)}</div>
            {Tag("h2", "How a claim is judged")}
            {Tag("p", Reproduction.Conventions)}
            {Table(Standard.Rules)}
            """;
    }

    private sealed record Case(Figure Figure, Claim Claim);

    private sealed record Topic(string Title, Case[] Cases)
    {
        public const string Holds = "Holds",
            HoldsInPart = "Holds in part",
            Fails = "Does not hold";

        public string Standing =>
            Agreeing switch
            {
                0 => Fails,
                _ when Agreeing == Cases.Length => Holds,
                _ => HoldsInPart,
            };

        /// <summary>The link leads to the first case that disagrees, if one does.</summary>
        public string Item =>
            $"<li>{Text(Title)} (<a href=\"#{Cases.OrderBy(entry => entry.Claim.Verdict.Holds).First().Figure.Name}\">{Agreeing} of {Cases.Length}</a>)</li>";

        private int Agreeing => Cases.Count(entry => entry.Claim.Verdict.Holds);
    }
}
