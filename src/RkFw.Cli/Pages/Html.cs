using System.Net;

namespace RkFw.Cli;

/// <summary>Markup from text, which always stays text.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(Words.Plain(text));

    public static string Tag(string name, string text) => $"<{name}>{Text(text)}</{name}>";

    public static string Row(string cell, string[] texts, string attributes = "") =>
        $"<tr{attributes}>{string.Concat(texts.Select(text => Tag(cell, text)))}</tr>\n";

    public static string Table(TextTable table) =>
        $"<table>{Row("th", table.Header)}{string.Concat(table.Rows.Select(row => Row("td", row)))}</table>";
}
