namespace RkFw.Cli;

/// <summary>The flag for each setting that a note of RkFw.Data can advise.</summary>
internal static class Spelling
{
    public static string Flag(string setting) =>
        setting switch
        {
            "the target parameter" => "--target",
            "ReadOptions.DecimalMark = '.'" => "--decimal point",
            "ReadOptions.DecimalMark = ','" => "--decimal comma",
            "ReadOptions.HasHeader = true" => "--header",
            "ReadOptions.HasHeader = false" => "--no-header",
            "FitOptions.SinglePrecision" => "--single",
            "FitOptions.Lambdas" => "--lambda",
            "FitOptions.MaxIterations" => "--iterations",

            // FitOptions.FoldColumn is --fold-column, and FitOptions.Loss = Logistic is --loss logistic.
            _ => "--" + string.Join(' ', setting[(setting.IndexOf('.', StringComparison.Ordinal) + 1)..].Split(" = ").Select(Kebab)),
        };

    private static string Kebab(string name) =>
        string.Concat(name.Select((letter, i) => (i > 0 && char.IsUpper(letter) ? "-" : "") + char.ToLowerInvariant(letter)));
}
