using System.Globalization;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Microsoft.CodeAnalysis;

namespace RkFw.Generator.Tests;

public partial class DocumentationTests
{
    public static TheoryData<string> PagesWithCode =>
        [
            .. Directory
                .GetFiles(Path.Combine(Paths.Root, "docs"), "*.md")
                .Select(path => $"docs/{Path.GetFileName(path)}")
                .Concat(["README.md", "src/RkFw/PACKAGE.md", "src/RkFw.OrTools/PACKAGE.md"])
                .Where(page => Blocks(Read(page), "csharp").Any()),
        ];

    /// <summary>
    /// A page's C# blocks, in order, make one program. A JSON block that starts with a comment naming a tableau file is added to
    /// it. If the page has blocks of output, together they are all that the program prints.
    /// </summary>
    [Theory]
    [MemberData(nameof(PagesWithCode))]
    public void The_examples_of_a_page_compile_and_run(string page)
    {
        var lines = Blocks(Read(page), "csharp")
            .SelectMany(block => block.Split('\n'))
            .ToLookup(line => Regex.IsMatch(line, @"^using [\w.]+;"));
        var tableaux = Blocks(Read(page), "jsonc")
            .Select(block => Tableau(Regex.Match(block, @"^// tableaux/(.+)\.json").Groups[1].Value, block));
        var program = Build(
            tableaux,
            Compilation(OutputKind.ConsoleApplication, ImplicitUsings, string.Join('\n', [.. lines[true].Distinct(), .. lines[false]]))
        );
        string printed = Run(program);
        if (Blocks(Read(page), "output").ToList() is [_, ..] shown)
            Assert.Equal(string.Concat(shown), printed);
    }

    [Fact]
    public void Each_diagnostic_has_an_entry_whose_bad_example_raises_it_and_whose_mended_one_does_not()
    {
        string[] entries = Read("docs/diagnostics.md").Split("\n## ")[1..];
        Assert.Equal(Diagnostics.Descriptors.Select(descriptor => descriptor.Id), entries.Select(entry => entry[..7]));
        Assert.All(entries.Where(entry => entry[..7] is not ("RKFW015" or "RKFW016")), entry =>
        {
            string[] examples = [.. Blocks(entry, "jsonc").Single().Split('\n').Where(line => line.StartsWith('{'))];
            Assert.Equal(entry[..7], Assert.Single(Generate(Tableau("heun", Heun), Tableau("mine", examples[0])).Diagnostics).Id);
            Assert.Empty(Generate(Tableau("heun", Heun), Tableau("mine", examples[1])).Diagnostics);
        });
    }

    [Fact]
    public void The_schema_takes_the_shipped_tableaux_and_refuses_broken_ones()
    {
        var schema = JsonSchema.FromText(Read("docs/tableau.schema.json"));
        Assert.All(Directory.GetFiles(Path.Combine(Paths.Root, "tableaux")), path =>
            Assert.True(schema.Evaluate(JsonNode.Parse(Read(path))).IsValid, path)
        );
        Assert.All(["""{"A": []}""", """{"step": "x = x"}""", """{"A": [["0,5"]], "b": [1]}""", """{"A": [], "b": [null]}"""], text =>
            Assert.False(schema.Evaluate(JsonNode.Parse(text)).IsValid)
        );
    }

    private static string Run(Assembly program)
    {
        var (console, culture) = (Console.Out, CultureInfo.CurrentCulture);
        using var output = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        try
        {
            Console.SetOut(output);
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            program.EntryPoint.Invoke(null, [Array.Empty<string>()]);
            return output.ToString();
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Paths.Root, path));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Fenced().Matches(page).Where(match => match.Groups[1].Value == language).Select(match => match.Groups[2].Value);

    [GeneratedRegex(@"```(\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fenced();
}
