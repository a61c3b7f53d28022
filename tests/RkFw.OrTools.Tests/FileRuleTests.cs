namespace RkFw.OrTools.Tests;

/// <summary>MPS and LP files follow their formats' own rules, and what is ambiguous is an error that names its line.</summary>
public sealed class FileRuleTests : IDisposable
{
    private const string Head = "NAME T\nROWS\n N obj\n L cap\nCOLUMNS\n u obj -1 cap 1\n";
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("concave.lp")]
    [InlineData("saddle.lp")]
    public void A_stationary_start_does_not_hide_the_curvature(string file) => Assert.Equal(Status.NotConvex, Solve(Load(file)).Status);

    [Theory]
    [InlineData("latin1.lp", -30, "Windows-1252")]
    [InlineData("star-name.mps", -10, null)]
    [InlineData("two-bound-sets.mps", -4, "line 8: the set 'second'")]
    [InlineData("typo-bound.mps", -50, "line 10: the variable 'stele'")]
    public void A_file_has_the_value_that_its_format_gives_it(string file, double least, string? warning) =>
        AssertRead(Load(file), least, warning);

    [Theory]
    [InlineData(Head + "RHS\n one cap 5\n two cap 7\nENDATA", -5, "line 9: the set 'two' of RHS")]
    [InlineData(Head + " v obj -2 $ cap 9\n v cap 1 $per tonne\nRHS\n rhs cap 5 $limit\nENDATA", -10, null)]
    [InlineData(Head + " $v obj -2 cap 1\n  * a remark\nRHS\n rhs cap 5\nBOUNDS\n UP b $v 1\nENDATA", -6, null)]
    [InlineData(Head + "BOUNDS\n UP b u -2\n MI b u\nENDATA", 2, null)]
    [InlineData("NAME\nROWS\n N  my obj    $ a remark\nCOLUMNS\n    u v       my obj    1              $ another\nENDATA", 0, null)]
    [InlineData("max\n steel\nst\n steel <= 9\nbounds\n stele <= 4\nend", -9, "line 6: the variable 'stele'")]
    public void So_do_its_relatives(string text, double least, string? warning) => AssertRead(Write(text), least, warning);

    [Theory]
    [InlineData("half-bracket.lp", "line 2: the number 0.5 stands before a bracket")]
    [InlineData("one-triangle.mps", "line 9: QMATRIX must be symmetric")]
    public void An_ambiguous_file_is_refused_at_its_line(string file, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => Load(file)).Message);

    [Theory]
    [InlineData(Head + "BOUNDS\n UP b u -2\nENDATA", "line 8: the upper bound of 'u' is negative")]
    [InlineData(Head + " v obj 1\nQMATRIX\n u v 1\n v u 2\nENDATA", "line 9: QMATRIX must be symmetric")]
    [InlineData("min\n [ u^2 v^2 ] / 2\nend", "line 2: expected +, - or ]")]
    [InlineData("min\n [ u^2 ] / 4\nend", "line 2")]
    public void So_are_its_relatives(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => Write(text)).Message);

    private static QuadraticProgram Load(string file) => QuadraticProgram.Load(Paths.Case($"programs/{file}"));

    private static Solution Solve(QuadraticProgram program) => FrankWolfe.Minimize(program.Objective, program.Region);

    private static void AssertRead(QuadraticProgram program, double least, string? warning)
    {
        var solution = Solve(program);
        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(least, solution.Value, 1e-8);
        if (warning is null)
            Assert.Empty(program.Region.Warnings);
        else
            Assert.Contains(warning, Assert.Single(program.Region.Warnings));
    }

    private QuadraticProgram Write(string text) =>
        QuadraticProgram.Load(_folder.Write(text.StartsWith("NAME", StringComparison.Ordinal) ? "model.mps" : "model.lp", text));
}
