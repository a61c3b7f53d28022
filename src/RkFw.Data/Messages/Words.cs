using System.Globalization;

namespace RkFw.Data;

/// <summary>Puts numbers and users' text into messages and files, where the text must stay text.</summary>
internal static class Words
{
    /// <summary>Without the characters that a terminal would obey or that reorder a line.</summary>
    public static string Plain(string text) =>
        string.Concat(
            text.Select(c =>
                char.IsControl(c)
                || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or (>= '\uFDD0' and <= '\uFDEF') or >= '\uFFFE'
                    ? ' '
                    : c
            )
        );

    public static string Quote(ReadOnlySpan<char> text) => text.Length > 60 ? $"'{text[..60]}…'" : $"'{text}'";

    /// <summary>A name as it would be typed after an option.</summary>
    public static string Argument(string name) => name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.') ? name : Quote(name);

    public static string List(IEnumerable<string> items) => List(items, item => Quote(item));

    public static string List(IEnumerable<string> items, Func<string, string> show) =>
        string.Join(", ", items.Take(8).Select(show)) + (items.Count() is > 8 and var all ? $" and {Words.Count(all - 8)} more" : "");

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>So many significant digits, with an exponent only for very large or small numbers.</summary>
    public static string Number(double value, int digits = 3) =>
        value == 0 || Math.Abs(value) is >= 1e-3 and < 1e6
            ? double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                .ToString(CultureInfo.InvariantCulture)
            : value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture);

    public static string Cell(string text) => Csv.Cell(Plain(text));
}
