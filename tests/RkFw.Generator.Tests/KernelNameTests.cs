using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace RkFw.Generator.Tests;

/// <summary>A project that builds without kernels must build with them.</summary>
public class KernelNameTests
{
    [Theory]
    [InlineData("heun-kernel", "", "HeunKernelKernel")]
    [InlineData("heunkernel", "", "HeunkernelKernel")]
    [InlineData("other", "namespace MyApp.Schemes { class HeunKernel; }", "OtherKernel")]
    [InlineData(
        "other",
        "using Mine; using MyApp.Schemes; class User : HeunKernel { Heun Scheme => default; } namespace Mine { class HeunKernel; }",
        "OtherKernel"
    )]
    [InlineData("tensor-primitives", "", null)]
    public void A_kernel_whose_name_is_taken_gives_way_with_a_note(string second, string source, string? remaining)
    {
        AdditionalText[] files = [Tableau("heun", Heun), Tableau(second, Rk4)];
        var project = Compilation(sources: source);

        var kernels = Build(files, project).GetTypes().Where(type => type.GetMethod("ScratchLength") is not null && !type.IsGenericType);

        Assert.Equal(remaining, kernels.SingleOrDefault()?.Name);
        var note = Driver(files).RunGenerators(project).GetRunResult().Diagnostics.First();
        Assert.Equal(("RKFW016", DiagnosticSeverity.Info), (note.Id, note.Severity));
    }

    [Theory]
    [InlineData("system")]
    [InlineData("span")]
    [InlineData("argument-exception")]
    [InlineData("vanilla")]
    [InlineData("t-problem")]
    public void A_scheme_may_be_named_like_what_a_kernel_uses(string name) =>
        Assert.Contains(Build([Tableau(name, Heun)]).GetTypes(), type => type.Name.EndsWith("Kernel", StringComparison.Ordinal));

    [Fact]
    public void CSharp_12_gets_a_kernel_without_ref_structs() =>
        Assert.NotNull(Build([Tableau("heun", Heun)], language: LanguageVersion.CSharp12).GetType("MyApp.Schemes.HeunKernel"));

    [Fact]
    public void An_older_CSharp_gets_one_error_that_names_the_version()
    {
        var result = Driver([Tableau("heun", Heun)], language: LanguageVersion.CSharp11).RunGenerators(Compilation()).GetRunResult();

        Assert.Empty(result.GeneratedTrees);
        Assert.Matches("error RKFW015: .*C# 12 .* is 11", Assert.Single(result.Diagnostics).ToString());
    }
}
