using System.Text.RegularExpressions;
using PublicApiGenerator;

namespace RkFw.Tests;

public partial class PublicApiTests
{
    /// <summary>Schemes and their kernels are left out, so that adding a tableau needs no new snapshot; CertificateTests holds their names.</summary>
    private static readonly string Surface = typeof(FrankWolfe).Assembly.GeneratePublicApi(
        new()
        {
            IncludeAssemblyAttributes = false,
            IncludeTypes =
            [
                .. typeof(FrankWolfe).Assembly.GetExportedTypes().Where(type => type.Namespace == "RkFw" || type.Name == "Catalogue"),
            ],
        }
    );

    [Fact]
    public Task The_public_surface_is_the_supported_one() => Verify(Surface);

    /// <summary>Parameter names and defaults are part of a declaration. A new member of an interface would break those who implement it.</summary>
    [Theory]
    [InlineData("released/api.txt")]
    [InlineData("released/58657e0/api.txt")]
    [InlineData("released/1024918/api.txt")]
    public void Every_released_declaration_stands_unchanged(string release)
    {
        var released = Declarations(File.ReadAllText(Paths.Case(release)));
        var current = Declarations(Surface);
        Assert.Empty(released.Except(current));
        Assert.DoesNotContain(current.Except(released), added =>
            added.Type.Contains(" interface ") && released.Any(old => old.Type == added.Type)
        );
    }

    /// <summary>NuGet's cache serves the package that it has under a version, so a version that is used again never arrives.</summary>
    [Fact]
    public void The_version_is_above_that_of_every_release() =>
        Assert.All(File.ReadAllLines(Paths.Case("released/versions.txt")), line =>
            Assert.True(typeof(FrankWolfe).Assembly.GetName().Version > Version.Parse(line.Split(' ')[1] + ".0"), line)
        );

    private static List<(string Type, string Member)> Declarations(string surface) =>
        [
            .. from type in PublicType()
                .Matches(Regex.Replace(surface.ReplaceLineEndings("\n"), @"(?m)^(    public .*) \{ \}$", "$1\n    {\n    }"))
            from member in type.Groups["body"].Value.Split('\n')
            where !member.Contains("TupleElementNames(new")
            select (type.Groups["head"].Value, member),
        ];

    [GeneratedRegex(@"^    (?<head>public [^\n]*)(?<body>.*?)^    }", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex PublicType();
}
