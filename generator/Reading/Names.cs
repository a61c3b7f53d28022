using System.Text;
using System.Text.RegularExpressions;

namespace RkFw.Generator;

/// <summary>Makes valid C# names of whatever files and projects are called.</summary>
internal static class Names
{
    /// <summary>The catalogue, and the members that a type of the same name could not have.</summary>
    private static readonly string[] Taken = ["Catalogue", "Certificate", "Step", "TStages"];

    /// <summary>The file's name without its folder and extension.</summary>
    public static string Key(string path)
    {
        string name = path.Substring(path.LastIndexOfAny(['/', '\\']) + 1);
        return name.LastIndexOf('.') is > 0 and int dot ? name.Substring(0, dot) : name;
    }

    /// <summary><c>cash-karp</c> gives <c>CashKarp</c>, and <c>3-8 rule</c> gives <c>Scheme38Rule</c>.</summary>
    public static string Derived(string words)
    {
        var letters = new StringBuilder();
        for (int i = 0; i < words.Length && letters.Length < Limits.NameLength; i++)
        {
            if (char.IsLetterOrDigit(words[i]))
                letters.Append(i > 0 && char.IsLetterOrDigit(words[i - 1]) ? words[i] : char.ToUpperInvariant(words[i]));
        }

        string name = letters.ToString();
        return name.Length == 0 || char.IsDigit(name[0]) ? "Scheme" + name
            : Taken.Contains(name, StringComparer.OrdinalIgnoreCase) ? name + "Scheme"
            : name;
    }

    /// <summary>A file's <c>name</c> as it is, if it is a capitalised identifier. Other libraries keep a title under that key.</summary>
    public static string Chosen(string name) =>
        name.Length <= Limits.NameLength
        && Regex.IsMatch(name, @"\A\p{Lu}[\p{L}\p{Nd}_]*\z")
        && !Taken.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? name
            : Derived(name);

    public static string Namespace(string dotted, Func<string, bool> isKeyword) =>
        string.Join(
            ".",
            dotted
                .Split(['.'], StringSplitOptions.RemoveEmptyEntries)
                .Select(part => Regex.Replace(part, @"[^\p{L}\p{Nd}_]", "_"))
                .Select(part =>
                    char.IsDigit(part[0]) ? "_" + part
                    : isKeyword(part) ? "@" + part
                    : part
                )
        );

    /// <summary>Why a parameter or a vector cannot have this name; null if it can.</summary>
    public static string? Objection(string name, Func<string, bool> isTaken)
    {
        if (!ExpressionParser.IsName(name))
            return $"{Report.Quote(name)} is no name. Use up to {Limits.NameLength} letters, digits and underscores, with a letter first.";
        bool isReserved = name is Recurrence.X or Recurrence.K || Call.Functions.Contains(name, StringComparer.OrdinalIgnoreCase);
        return isReserved || isTaken(name) ? $"The name {Report.Quote(name)} has a meaning already. Choose another." : null;
    }
}
