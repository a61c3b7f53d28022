using System.Text.RegularExpressions;
using PublicApiGenerator;

namespace RkFw.Tests;

public partial class PublicApiTests
{
    /// <summary>Scheme types are left out, so that adding a tableau needs no new snapshot; CertificateTests holds their names.</summary>
    private static readonly string Surface = typeof(FrankWolfe).Assembly.GeneratePublicApi(
        new()
        {
            IncludeAssemblyAttributes = false,
            IncludeTypes =
            [
                .. typeof(FrankWolfe).Assembly.GetExportedTypes().Where(type => type.IsInterface || !type.IsAssignableTo(typeof(IScheme))),
            ],
        }
    );

    [Fact]
    public Task The_public_surface_is_the_supported_one() => Verify(Surface);

    /// <summary>Parameter names and defaults are part of a declaration. A new member of an interface would break those who implement it.</summary>
    [Fact]
    public void Every_released_declaration_stands_unchanged()
    {
        var released = Declarations(File.ReadAllText(Paths.Case("released/api.txt")));
        var current = Declarations(Surface);
        Assert.Empty(released.Except(current));
        Assert.DoesNotContain(current.Except(released), added =>
            added.Type.Contains(" interface ") && released.Any(old => old.Type == added.Type)
        );
    }

    private static List<(string Type, string Member)> Declarations(string surface) =>
        [
            .. from type in PublicType().Matches(surface.ReplaceLineEndings("\n"))
            from member in type.Groups["body"].Value.Split('\n')
            where !member.Contains("TupleElementNames(new")
            select (type.Groups["head"].Value, member),
        ];

    [GeneratedRegex(@"^    (?<head>public [^\n]*)(?<body>.*?)^    }", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex PublicType();
}
