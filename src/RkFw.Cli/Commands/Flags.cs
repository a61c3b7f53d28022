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

    public static Option<string?> OneOf(string name, IEnumerable<string> words, string description) =>
        Parsed(name, string.Join('|', words), description, string.Join(", ", words), text =>
            words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
        );

    public static Option<double?> Number(string name, string placeholder, string description, bool mayBeZero = false) =>
        Parsed<double?>(
            name,
            placeholder,
            description,
            mayBeZero ? "a number from 0 up, such as 0.5" : "a positive number, such as 0.5",
            text =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && double.IsFinite(value)
                && (value > 0 || (mayBeZero && value == 0))
                    ? value
                    : null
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
