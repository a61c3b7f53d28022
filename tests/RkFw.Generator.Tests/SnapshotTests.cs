namespace RkFw.Generator.Tests;

public class SnapshotTests
{
    [Fact]
    public Task Shipped_schemes()
    {
        var files = ExpectedVerdicts
            .All.Keys.Where(name => !name.Contains('/'))
            .Select(name => Tableau(name, File.ReadAllText(Path.Combine(Paths.Root, "tableaux", $"{name}.json"))));

        // The generic kernels differ from the others only in their type, so one stands for all.
        return Verify(Driver(files).RunGenerators(Compilation()))
            .IgnoreGeneratedResult(source => source.HintName.Contains('{') && source.HintName != "Heun2Kernel{T}.g.cs");
    }

    [Fact]
    public Task Every_diagnostic()
    {
        string[] files =
        [
            """{"A": [[], [1/2]], "b": [0, 1]}""",
            $$"""{"A": [], "b": [{{string.Join(',', Enumerable.Repeat(0, 65))}}]}""",
            """{"A": [[]]}""",
            """{"A": [[], [1], [1]], "b": [1, 0, 0]}""",
            """{"A": [[], ["0,5"]], "b": [0, 1]}""",
            """{"A": [["1/2"]], "b": [1]}""",
            """{"A": [[]], "b": [2]}""",
            """{"A": [[], [1]], "b": ["1/2", "1/2"], "c": [0, -1]}""",
            """{"A": [[]], "b": [1], "order": 2}""",
            """{"A": [[], ["1/2"]], "b": [0, 1]}""",
            """{"A": [[]], "b": [1], "odrer": 1}""",
            """{"A": [[]], "b": [1], "name": "Case11"}""",
            """{"A": [[], [-3]], "b": ["1/2", "1/2"]}""",
            """{"A": [[], [1]], "b": ["1/2", "1/2"], "order": 1}""",
        ];
        var diagnostics = Generate([.. files.Select((text, i) => Tableau($"case{i + 1}", text))])
            .Diagnostics.OrderBy(diagnostic => diagnostic.Id);
        // The later ones come from the project and not from a file, and KernelNameTests raises them.
        Assert.Equal(
            Diagnostics.Descriptors.Take((int)Rule.OrderExceeded).Select(descriptor => descriptor.Id),
            diagnostics.Select(diagnostic => diagnostic.Id)
        );
        return Verify(string.Join('\n', diagnostics));
    }
}
