using System.Globalization;

namespace RkFw;

internal static class Csv
{
    /// <summary>A cell. Text that a spreadsheet would run as a formula gets an apostrophe in front; numbers such as −1 do not.</summary>
    public static string Cell(string text)
    {
        if (
            text.TrimStart() is ['=' or '+' or '-' or '@', _, ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        )
        {
            text = "'" + text;
        }
        return text.AsSpan().ContainsAny(",;\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
