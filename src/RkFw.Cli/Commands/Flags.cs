using System.CommandLine;
using System.Globalization;

namespace RkFw.Cli;

/// <summary>Makes options whose errors say what they take.</summary>
internal static class Flags
{
    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description) =>
        Parsed(name, placeholder, description, $"a value ({placeholder})", text => IsOption(text) ? null : text);

    /// <summary>An option that may be repeated.</summary>
    public static Option<string[]> List(string name, string placeholder, string description)
    {
        var option = new Option<string[]>(name) { HelpName = placeholder, Description = $"{description} May be repeated." };
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => IsOption(token.Value)) is { } stray)
                result.AddError($"{name} takes a value ({placeholder}), not {Words.Quote(stray.Value)}.");
        });
        return option;
    }

    /// <summary>An option that gives a number to a name, and may be repeated for others.</summary>
    public static Option<Dictionary<string, double>> Assignments(string name, string description) =>
        new(name)
        {
            HelpName = "NAME=V",
            Description = $"{description} May be repeated.",
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result =>
            {
                Dictionary<string, double> values = [];
                foreach (string text in result.Tokens.Select(token => token.Value))
                {
                    int sign = text.LastIndexOf('=');
                    string number = text[(sign + 1)..].Trim();
                    if (
                        sign <= 0
                        || !double.TryParse(
                            number is "inf" or "-inf" ? $"{number}inity" : number,
                            NumberStyles.Float,
                            CultureInfo.InvariantCulture,
                            out double value
                        )
                        || double.IsNaN(value)
                    )
                    {
                        result.AddError($"{name} takes a name and a number, such as age=0, not {Words.Quote(text)}.");
                    }
                    else if (!values.TryAdd(text[..sign].Trim(), value))
                    {
                        result.AddError($"{name} is given twice for {Words.Quote(text[..sign].Trim())}.");
                    }
                }

                return values;
            },
        };

    public static Option<string?> OneOf(string name, IEnumerable<string> words, string description) =>
        Parsed(name, string.Join('|', words), description, string.Join(", ", words), text =>
            words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
        );

    /// <summary>An option that takes one of an enumeration's names, in lower case.</summary>
    public static Option<T?> OneOf<T>(string name, string description)
        where T : struct, Enum
    {
        var values = Enum.GetValues<T>().ToDictionary(Names.Of, StringComparer.OrdinalIgnoreCase);
        return Parsed<T?>(name, string.Join('|', values.Keys), description, string.Join(", ", values.Keys), text =>
            values.TryGetValue(text, out var value) ? value : null
        );
    }

    public static Option<double?> Number(string name, string placeholder, string description, bool mayBeZero = false) =>
        Parsed<double?>(
            name,
            placeholder,
            description,
            mayBeZero ? "a number from 0 up, such as 0.5" : "a positive number, such as 0.5",
            text => NumberIn(text, mayBeZero)
        );

    public static Option<double[]?> Numbers(string name, string placeholder, string description) =>
        Parsed<double[]>(name, placeholder, description, "a number from 0 up, such as 0.5, or several with commas between them", text =>
            Array.ConvertAll(text.Split(','), part => NumberIn(part, mayBeZero: true) ?? -1) is var all && !all.Contains(-1) ? all : null
        );

    public static Option<int?> Count(string name, int least, string description) =>
        Parsed<int?>(name, "N", description, $"a whole number from {least} up", text =>
            int.TryParse(text, NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out int value) && value >= least ? value : null
        );

    public static Option<T?> Parsed<T>(string name, string placeholder, string description, string expected, Func<string, T?> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = description,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[^1].Value);
                if (value is null)
                    result.AddError($"{name} takes {expected}, not {Words.Quote(result.Tokens[^1].Value)}.");
                return value;
            },
        };

    public static Argument<string> File(string name, string description) =>
        RefusingOptions(new Argument<string>(name) { Description = description });

    public static Argument<string[]> Files(string description) =>
        RefusingOptions(new Argument<string[]>("FILE") { Description = description, Arity = ArgumentArity.OneOrMore });

    private static double? NumberIn(string text, bool mayBeZero) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
        && (value > 0 || (mayBeZero && value == 0))
            ? value
            : null;

    private static bool IsOption(string text) => text is ['-', '-', >= 'a' and <= 'z', ..];

    /// <summary>A file's name that looks like an option is a misspelt option.</summary>
    private static Argument<T> RefusingOptions<T>(Argument<T> argument)
    {
        argument.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } option)
                result.AddError($"There is no option {Words.Quote(option.Value)} here.");
        });
        return argument;
    }
}
