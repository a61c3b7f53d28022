using static RkFw.Cli.Html;

namespace RkFw.Cli;

/// <summary>One HTML page that needs no other file, no script and no network.</summary>
internal static class Page
{
    private const string Style = """
        body { font: 16px/1.5 Helvetica, Arial, sans-serif; color: #1a1a1a; background: white; max-width: 1200px; margin: 2em auto; padding: 0 1em; }
        h2 { margin-top: 2.2em; }
        p { max-width: 56em; }
        svg { max-width: 100%; height: auto; }
        table { border-collapse: collapse; margin: 1em 0; font-size: 15px; }
        th, td { text-align: left; vertical-align: top; padding: 0.35em 1.2em 0.35em 0.4em; border-bottom: 1px solid #ddd; }
        .claims { width: 100%; }
        .claims td:nth-child(1) { width: 34%; }
        .claims td:nth-child(3) { width: 15%; }
        .disagrees { background: #fdf0e3; }
        .disagrees td:last-child { font-weight: bold; }
        .summary { display: flex; flex-wrap: wrap; gap: 0 2.5em; }
        .summary > div { flex: 1 1 18em; }
        .summary a { white-space: nowrap; }
        .summary ul { padding-left: 1.1em; }
        """;

    /// <param name="title">The heading.</param>
    /// <param name="introduction">The first paragraph.</param>
    /// <param name="figures">One section each.</param>
    /// <param name="opening">Markup that stands before the figures.</param>
    /// <param name="linkFiles">Whether each figure's files lie beside the page.</param>
    public static string Render(
        string title,
        string introduction,
        IEnumerable<Figure> figures,
        string opening = "",
        bool linkFiles = false
    ) =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            {Tag("title", title)}
            <style>
            {Style}
            </style>
            </head>
            <body>
            {Tag("h1", title)}
            {Tag("p", introduction)}
            {opening}
            {string.Concat(figures.Select(figure => Section(figure, linkFiles)))}
            </body>
            </html>

            """;

    private static string Section(Figure figure, bool linkFiles) =>
        $"""
            <section id="{figure.Name}">
            {Tag("h2", figure.Title)}
            {Tag("p", figure.Caption)}
            {FigureSvg.Render(figure)}
            {string.Concat(figure.Tables.Select(Table))}
            {string.Concat(figure.Claims.GroupBy(claim => claim.IsOurs).OrderBy(claims => claims.Key).Select(Claims))}
            {(linkFiles ? Links(figure) : "")}
            </section>

            """;

    private static string Links(Figure figure) =>
        $"<p>{string.Join(" · ", figure.Files().Select(file => $"<a href=\"{file.Name}\">{file.Name}</a>"))}</p>";

    private static string Claims(IGrouping<bool, Claim> claims)
    {
        string header = Row("th", [claims.Key ? "RkFw's addition, not in the paper" : "The paper", "This run", "Rule", "Verdict"]);
        return $"<table class=\"claims\">{header}{string.Concat(claims.Select(ClaimRow))}</table>";
    }

    private static string ClaimRow(Claim claim) =>
        claim.Verdict.Holds
            ? Row("td", [claim.Said, claim.Measured, claim.Verdict.Rule, "agrees"])
            : Row("td", [claim.Said, claim.Measured, claim.Verdict.Rule, "disagrees"], " class=\"disagrees\"");
}
