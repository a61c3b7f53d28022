using System.Net;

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
        .claims td:first-child { width: 38%; }
        .disagrees { background: #fdf0e3; }
        .disagrees td:last-child { font-weight: bold; }
        """;

    public static string Render(string title, string introduction, IEnumerable<Figure> figures, bool linkFiles = false) =>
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
            {string.Concat(
                figure.Tables.Select(table =>
                    $"<table>{Row("th", table.Header)}{string.Concat(table.Rows.Select(row => Row("td", row)))}</table>"
                )
            )}
            {Claims(figure.Claims)}
            {(linkFiles ? $"<p>{string.Join(" · ", figure.Files().Select(file => $"<a href=\"{file.Name}\">{file.Name}</a>"))}</p>" : "")}
            </section>

            """;

    private static string Claims(IReadOnlyList<Claim> claims) =>
        claims.Count == 0
            ? ""
            : $"<table class=\"claims\">{Row("th", ["The paper", "This run", "Verdict"])}"
                + string.Concat(
                    claims.Select(claim =>
                        Row(
                            "td",
                            [claim.Paper, claim.Measured, claim.Holds ? "agrees" : "disagrees"],
                            claim.Holds ? "" : " class=\"disagrees\""
                        )
                    )
                )
                + "</table>";

    private static string Row(string cell, string[] texts, string attributes = "") =>
        $"<tr{attributes}>{string.Concat(texts.Select(text => Tag(cell, text)))}</tr>\n";

    private static string Tag(string name, string text) => $"<{name}>{WebUtility.HtmlEncode(Words.Plain(text))}</{name}>";
}
