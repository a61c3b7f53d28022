using RkFw.Schemes;

namespace RkFw.Cli;

/// <summary>The methods by their names on the command line.</summary>
internal static class Choices
{
    public const string DefaultMethod = "corrective";

    /// <summary>The hand-written methods, then every scheme in the catalogue.</summary>
    public static IReadOnlyList<(string Name, Method Method)> Methods { get; } =
    [
        ("vanilla", new Vanilla()),
        ("averaged", new Averaged()),
        ("lookahead", new Lookahead()),
        ("averaged-gradient", new AveragedGradient()),
        ("momentum", new Momentum()),
        ("nesterov", new Nesterov()),
        ("away", new Away()),
        ("pairwise", new Pairwise()),
        ("blended", new Blended()),
        (DefaultMethod, new Corrective()),
        .. Catalogue.All.Select(scheme => (scheme.Certificate.Name, (Method)scheme)),
    ];

    /// <summary>A method by its name, or else from a tableau file.</summary>
    public static (string Name, Method Method) Method(string name, Terminal terminal)
    {
        bool isBuiltIn = Methods.Any(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase)),
            isFile = name.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || File.Exists(name);
        return isFile && !isBuiltIn
            ? (name, TableauFiles.Load(name, finding => terminal.Error.WriteLine(Words.Plain(finding))))
            : Method(name);
    }

    public static (string Name, Method Method) Method(string name) =>
        Methods.FirstOrDefault(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { Method: not null } found
            ? found
            : throw new UsageException(
                $"There is no method {Words.Quote(name)}. The methods are "
                    + $"{string.Join(", ", Methods.Select(entry => entry.Name))}, or a tableau file."
            );
}
