using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json;

namespace RkFw.Cli.Tests;

public class SolveTests : ToolTest
{
    /// <summary>The greatest of 7 + 3x + 2y − x² − xy − y² with x + y ≤ 1 is 9, at (1, 0).</summary>
    private const string Lp =
            "\\ A comment\nMaximize\n obj: 3 x + 2 y + 7 - [ 2 x ^2 + 2 x * y + 2 y^2 ] / 2\nSubject To\n c: x + y <= 1\nBounds\n y free\nEnd\n",
        Head =
            "NAME t\nOBJSENSE\n    MAX\nROWS\n N obj\n L c\nCOLUMNS\n x obj 3 c 1\n y obj 2 c 1\nRHS\n rhs obj -7 c 1\nBOUNDS\n FR b y\n";

    [Theory]
    [InlineData("highs-qp.mps", "Converged", 0.6)]
    [InlineData("qmatrix.mps", "Converged", 0)]
    [InlineData("objsense.mps", "Converged", 4)]
    [InlineData("objsense2.mps", "Converged", 4)]
    [InlineData("tabs.mps", "Converged", 0)]
    [InlineData("nobndname.mps", "Converged", 0)]
    [InlineData("name-end.lp", "Converged", 4)]
    public void Other_solvers_files_are_read(string file, string status, double value)
    {
        var solved = Run("solve", Paths.Case($"programs/{file}"), "--json");
        Assert.Equal((status, ""), (solved.Json.GetProperty("status").GetString(), solved.Error));
        Assert.Equal(value, solved["value"], 1e-9);
    }

    /// <summary>y − x − x² − y² on the triangle has its least value, −6, at (2, 0). The corner (0, 2) is stationary too.</summary>
    [Fact]
    public void A_concave_programme_needs_its_flag_and_is_then_stationary()
    {
        File.WriteAllText(Folder["model.lp"], "Minimize\n y - x - [ 2 x^2 + 2 y^2 ] / 2\nSubject To\n x + y <= 2\nEnd\n");
        var refused = Run("solve", Folder["model.lp"]);
        Assert.Contains("--non-convex", refused.Out + refused.Error);
        var solved = Run("solve", Folder["model.lp"], "--non-convex", "--json");
        Assert.Equal("Stationary", solved.Json.GetProperty("status").GetString());
        Assert.Contains(Math.Round(solved["value"], 9), new[] { -6.0, -2 });
    }

    [Fact]
    public void A_bound_needs_no_name_for_its_set()
    {
        string text = File.ReadAllText(Paths.Case("programs/nobndname.mps")).Replace("obj 1", "obj -1");
        Assert.Equal(-4, Solve("model.mps", text)["value"], 1e-9);
    }

    [Theory]
    [InlineData("model.lp", Lp)]
    [InlineData("model.mps", Head + "QUADOBJ\n x x -2\n x y -1\n y y -2\nENDATA\nText after the end.\n")]
    [InlineData("model.mps", Head + "QSECTION obj\n x x -2\n y x -1\n y y -2\nENDATA\n")]
    [InlineData("model.mps", Head + "QMATRIX\n x x -2\n x y -1\n y x -1\n y y -2\nENDATA\n")]
    public void The_objective_has_its_sense_its_constant_and_its_products(string name, string text)
    {
        using (var packed = new StreamWriter(new GZipStream(File.Create(Folder[name + ".gz"]), CompressionLevel.Fastest)))
            packed.Write(text);
        foreach (var solved in new[] { Solve(name, text), Run("solve", Folder[name + ".gz"], "--json") })
        {
            var variables = solved.Json.GetProperty("variables");
            AssertClose([9, 1, 0], [solved["value"], variables.GetProperty("x").GetDouble(), variables.GetProperty("y").GetDouble()], 1e-8);
        }

        Assert.Matches(@"Status +Converged\s+Value +9\s+Gap +at most \S+ below the greatest[\s\S]+x +1\s", Run("solve", Folder[name]).Out);
    }

    [Fact]
    public void Fixed_columns_may_hold_names_with_spaces()
    {
        const string Text =
            "NAME\nROWS\n N  the cost\n G  row one\nCOLUMNS\n    my x      the cost  2.0            row one   1.0\nRHS\n              row one   3.0\nENDATA\n";
        Assert.Equal(3, Solve("model.mps", Text).Json.GetProperty("variables").GetProperty("my x").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("typo-row.mps", "line 7", "'rr'")]
    [InlineData("dup.mps", "line 7", "second entry")]
    [InlineData("sc.mps", "line 11", "semi-continuous")]
    public void A_malformed_file_is_refused_by_its_line(string file, params string[] said) =>
        Run("solve", Paths.Case($"programs/{file}")).Refused(1, said);

    [Fact]
    public void An_unbounded_programme_and_an_empty_one_say_so()
    {
        var solved = Solve("model.lp", "Minimize\n x - y\nSubject To\n y - 2 x <= 3\nEnd\n");
        Assert.Equal(
            ("Unbounded", JsonValueKind.Null),
            (solved.Json.GetProperty("status").GetString(), solved.Json.GetProperty("gap").ValueKind)
        );
        Solve("model.lp", "Minimize\n x\nSubject To\n low: x + y <= 1\n high: x + y >= 2\nEnd\n").Refused(1, "empty", "low, high");
    }

    /// <summary>In a process of its own, because a native solver writes past the console that a test can see.</summary>
    [SharedTheory]
    [InlineData("dcmulti", 188182)]
    [InlineData("enigma", 0)]
    public void An_integer_programme_is_solved_in_silence(string name, double value)
    {
        var start = new ProcessStartInfo(
            "dotnet",
            [typeof(Tool).Assembly.Location, "solve", Paths.Shared($"data/programs/{name}.mps.gz"), "--json"]
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        var solved = new Outcome(0, process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
        Assert.Equal("", solved.Error);
        Assert.Equal(value, solved["value"], 1e-3);
    }

    private Outcome Solve(string name, string text) => Run("solve", Folder.Write(name, text), "--json");
}
