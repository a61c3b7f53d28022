using System.Globalization;
using System.Text;

namespace RkFw.Generator;

/// <summary>Writes numbers and users' text so that the compiler reads them as meant, and as nothing else.</summary>
internal static class Literals
{
    /// <summary>A short decimal or fraction where there is one, else enough digits to fix the nearest double.</summary>
    public static string Number(Rational value)
    {
        if (value.Round(6) == value || value.Bits > 40)
            return value.ToDecimal(20);
        return value.Numerator.ToString(CultureInfo.InvariantCulture) + ".0 / " + value.Denominator.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Seventeen digits, or an infinity where a literal would not compile.</summary>
    public static string Double(Rational value) =>
        value.Abs() < Rational.PowerOfTen(308) ? value.ToDecimal(17)
        : value.Sign > 0 ? "double.PositiveInfinity"
        : "double.NegativeInfinity";

    public static string Boolean(bool value) => value ? "true" : "false";

    public static string String(string text)
    {
        var literal = new StringBuilder("\"");
        foreach (char c in text)
        {
            if (c is '"' or '\\')
                literal.Append('\\').Append(c);
            else if (IsPlain(c))
                literal.Append(c);
            else
                literal.Append("\\u").Append(((int)c).ToString("X4", CultureInfo.InvariantCulture));
        }

        return literal.Append('"').ToString();
    }

    /// <summary>Text for one line of a comment.</summary>
    public static string Comment(string text) => new string([.. text.Select(c => IsPlain(c) ? c : ' ')]).Trim();

    /// <summary>Text for one line of an XML doc comment.</summary>
    public static string Xml(string text) => Comment(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    private static bool IsPlain(char c) =>
        char.GetUnicodeCategory(c)
            is not (
                UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator
                or UnicodeCategory.Surrogate
                or UnicodeCategory.OtherNotAssigned
            );
}
