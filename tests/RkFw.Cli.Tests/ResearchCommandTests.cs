using System.Text.Json;
using System.Xml.Linq;

namespace RkFw.Cli.Tests;

public class ResearchCommandTests : ToolTest
{
    private const string Heun = """{"A": [[], [1]], "b": [0.5, 0.5]}""";

    [Fact]
    public void Schemes_lists_each_certificate() =>
        Assert.Contains(Run("schemes").Lines, line =>
            string.Join(' ', Split(line)) == "ralston2 2 2 from k = 2 fails yes exact -0.0303 0.8182"
        );

    [Fact]
    public void Check_gives_one_object_a_file_and_fails_where_the_build_would()
    {
        string good = Folder.Write("good.json", Heun),
            leaky = Folder.Write("leaky.json", """{"A": [[], [0.5]], "b": [0, 1]}""");
        Assert.Equal(0, Run("check", good, good).Code);
        Assert.Contains("RKFW012", Run("check", good, Folder.Write("Good!.json", Heun)).Out);

        var result = Run("check", good, leaky, Folder["absent.json"], "--json");
        var files = JsonDocument.Parse(result.Out).RootElement;
        Assert.Equal((1, 3), (result.Code, files.GetArrayLength()));
        Assert.Equal(
            ["1", "true", "true", "2", "[]"],
            Split("feasibleFrom paperCondition stagesInside order diagnostics").Select(key => files[0].GetProperty(key).GetRawText())
        );
        AssertClose([1.0 / 3, 0.5], files[0].GetProperty("z1").EnumerateArray().Select(z => z.GetDouble()), 1e-15);
        Assert.Equal(
            (JsonValueKind.Null, "RKFW010"),
            (files[1].GetProperty("feasibleFrom").ValueKind, files[1].GetProperty("diagnostics")[0].GetProperty("id").GetString())
        );
    }

    [Fact]
    public void Compare_prints_a_row_a_method_and_plots_them()
    {
        var result = Run(
            "compare",
            Folder.Write("&b;.csv", Clean),
            "--radius",
            "3",
            "--methods",
            "vanilla,heun2,corrective",
            "--iterations",
            "50",
            "--out",
            Folder["page.html"]
        );
        Assert.Equal(["vanilla", "heun2", "corrective"], result.Lines[^3..].Select(line => Split(line)[0]));
        Assert.All(["gradient calls", "milliseconds", "&amp;b;.csv"], words =>
            Assert.Contains(words, File.ReadAllText(Folder["page.html"]))
        );
    }

    [Fact]
    public void Compare_needs_no_file_and_gives_each_scheme_equally_many_gradients()
    {
        var result = Run("compare", "--methods", "vanilla,rk4,ralston2", "--iterations", "200").Succeeded;
        Assert.Equal(
            ["vanilla 200 201 1", "rk4 50 201 1", "ralston2 100 201 2"],
            result.Lines[^3..].Select(line => Split(line)).Select(cells => $"{cells[0]} {cells[2]} {cells[3]} {cells[8]}")
        );
        Run("compare", "--standardize").Refused(2, "--standardize", "data file");
        Run("compare", Folder.Write("data.csv", Clean)).Refused(2, "--radius");
    }

    [Fact]
    public void Compare_plots_a_tableau_file_beside_the_built_in_scheme_that_it_equals()
    {
        string methods = $"heun2,{Folder.Write("mine.json", Heun)}";
        var result = Run(
            "compare",
            Folder.Write("data.csv", Clean),
            "--radius",
            "3",
            "--methods",
            methods,
            "--out",
            Folder["page.html"]
        ).Succeeded;
        Assert.Equal(Split(result.Lines[^2])[1..5], Split(result.Lines[^1])[1..5]);
        Assert.Contains("mine.json", File.ReadAllText(Folder["page.html"]));
    }

    [Fact]
    public void Reproduce_writes_every_figure_three_ways_and_says_where_the_paper_is_wrong()
    {
        var random = new Random(1);
        string data = Folder.Write(
            "mine.csv",
            string.Concat(Enumerable.Range(0, 40).Select(i => $"{random.Next(9)},{random.Next(9) + i % 2},{random.Next(9)},{i % 2}\n"))
        );
        Assert.Contains("[10/10]", Run("reproduce", "--out", Folder["paper"], "--data", data).Succeeded.Error);

        string page = File.ReadAllText(Folder["paper/index.html"]);
        string[] pictures = Directory.GetFiles(Folder["paper"], "*.svg");
        Assert.Equal((14, 14), (pictures.Length, page.Split("<svg").Length - 1));
        Assert.All(pictures, path =>
        {
            Assert.Contains(XDocument.Load(path).Descendants(), element => element.Name.LocalName == "polyline");
            Assert.True(File.ReadAllLines(Path.ChangeExtension(path, "csv")).Length > 10);
        });
        Assert.DoesNotMatch("NaN|<script|src=", page);
        Assert.Matches("7,060-fold.*disagrees", page);
        Assert.Matches("Sensing: averaging&#39;s gap falls faster.*>agrees", page);
        Assert.Matches("Does not hold</h3>.*RK4 cuts zig-zag energy", page);
        Assert.Contains("<td>mine.csv</td>", page);
        Assert.DoesNotContain("mine.csv:", page);
    }
}
