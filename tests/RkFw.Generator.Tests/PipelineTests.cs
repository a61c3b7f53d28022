using System.Text.Json;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace RkFw.Generator.Tests;

public class PipelineTests
{
    [Fact]
    public void Editing_CSharp_regenerates_nothing()
    {
        var driver = Driver([Tableau("a", Heun), Tableau("b", Rk4)]).RunGenerators(Compilation());
        var result = driver.RunGenerators(Compilation().AddSyntaxTrees(CSharpSyntaxTree.ParseText("class Edited;"))).GetRunResult().Results[
            0
        ];
        Assert.Equal(7, result.GeneratedSources.Length);
        Assert.Equal(
            (0, 0),
            (Rerun(result.TrackedSteps[nameof(SchemeOutput)]), Rerun(result.TrackedOutputSteps.SelectMany(steps => steps.Value)))
        );
    }

    [Theory]
    [InlineData(Rk4, 2)]
    [InlineData("""{"A": [[]], "b": [1], "name": "Renamed"}""", 3)]
    public void Editing_one_tableau_regenerates_its_scheme_its_kernel_and_at_most_the_catalogue(string edited, int outputs)
    {
        AdditionalText[] files = [Tableau("a", Heun), Tableau("b", Heun), Tableau("c", Heun)];
        var driver = Driver(files).RunGenerators(Compilation()).ReplaceAdditionalText(files[1], Tableau("b", edited));
        var result = driver.RunGenerators(Compilation()).GetRunResult().Results[0];
        Assert.Equal(
            (1, outputs),
            (Rerun(result.TrackedSteps[nameof(SchemeOutput)]), Rerun(result.TrackedOutputSteps.SelectMany(steps => steps.Value)))
        );
    }

    [Fact]
    public void One_bad_file_does_not_stop_the_others()
    {
        var result = Generate(Tableau("bad", "{"), Tableau("good", Heun));
        Assert.Equal("tableaux/bad.json", Assert.Single(result.Diagnostics).Location.GetLineSpan().Path);
        Assert.Equal(
            ["Catalogue.g.cs", "Good.g.cs", "GoodKernel.g.cs", "GoodKernel{T}.g.cs"],
            result.GeneratedSources.Select(source => source.HintName).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_file_listed_twice_is_one_scheme() => Assert.Single(Build([Tableau("a", Heun), Tableau("a", Heun)]).Methods());

    [Fact]
    public void A_project_with_no_tableau_gets_no_code() => Assert.Empty(Generate().GeneratedSources);

    [Theory]
    [InlineData("3-8 rule", "Scheme38Rule")]
    [InlineData("class", "Class")]
    [InlineData("step", "StepScheme")]
    [InlineData("catalogue", "CatalogueScheme")]
    [InlineData("system", "System")]
    [InlineData("nyström \"4\"", "Nyström4")]
    [InlineData("+", "Scheme")]
    public void Any_file_name_gives_a_valid_type_name(string name, string type)
    {
        var method = Build([Tableau(name, Heun)], root: "2nd-app.class").Methods()[0];
        Assert.Equal(
            ($"_2nd_app.class.Schemes.{type}", name),
            (method.GetType().GenericTypeArguments[0].FullName, method.Certificate.Name)
        );
    }

    [Theory]
    [InlineData("rk-4", "rk_4")]
    [InlineData("one/rk", "two/rk")]
    public void A_clash_of_names_is_an_error_that_names_both_files(string first, string second)
    {
        var error = Assert.Single(Generate(Tableau(first, Heun), Tableau(second, Rk4)).Diagnostics);
        Assert.Equal(DiagnosticSeverity.Error, error.Severity);
        Assert.All([first, second], name => Assert.Contains($"{name}.json", error.ToString()));
    }

    [Fact]
    public void A_description_stays_text()
    {
        const string Hostile = "*/ </summary> \"quoted\" \\ {0} & <b>\r\n#error\u2028\u0085 \0 ]]> 😀";
        Assert.Equal(
            Hostile,
            Build([Tableau("a", Heun.Replace("}", $", \"description\": {JsonSerializer.Serialize(Hostile)}}}"))])
                .Methods()[0]
                .Certificate.Description
        );
    }

    private static int Rerun(IEnumerable<IncrementalGeneratorRunStep> steps) =>
        steps.SelectMany(step => step.Outputs).Count(output => output.Reason != IncrementalStepRunReason.Cached);
}
