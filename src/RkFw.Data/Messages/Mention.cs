using System.Globalization;
using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>
/// Marks the lines, columns and settings that a message speaks of, so that a <see cref="Note"/> can list them, and a program can call the
/// settings by its own names. A mark is <see cref="Open"/>, a letter for its kind, its content, and <see cref="Close"/>.
/// </summary>
internal static partial class Mention
{
    /// <summary>Unicode keeps these two for a program's own use, so no text has them.</summary>
    public const string Open = "\uFDD0",
        Close = "\uFDD1";

    public const char LineKind = 'L',
        RowKind = 'R',
        ColumnKind = 'C',
        SettingKind = 'S';

    public static string Line(long number) => Mark(LineKind, number.ToString(CultureInfo.InvariantCulture));

    /// <summary>A row of a source that has no lines.</summary>
    public static string Row(long number) => Mark(RowKind, number.ToString(CultureInfo.InvariantCulture));

    public static string Column(string name) => Mark(ColumnKind, Words.Plain(name));

    public static string Columns(IEnumerable<string> names) => Words.List(names, Column);

    public static IEnumerable<string> Contents(string message, params char[] kinds) =>
        Marked().Matches(message).Where(mark => kinds.Contains(mark.Groups[1].Value[0])).Select(mark => mark.Groups[2].Value).Distinct();

    public static string Render(string message, Func<string, string> nameOfSetting) =>
        Marked()
            .Replace(message, mark => mark.Groups[1].Value[0] switch
                {
                    LineKind => $"line {mark.Groups[2].Value}",
                    RowKind => $"row {mark.Groups[2].Value}",
                    ColumnKind => Words.Quote(mark.Groups[2].Value),
                    _ => nameOfSetting(mark.Groups[2].Value),
                });

    private static string Mark(char kind, string content) => Open + kind + content + Close;

    [GeneratedRegex($"{Open}([LRCS])([^{Open}{Close}]*){Close}")]
    private static partial Regex Marked();
}
