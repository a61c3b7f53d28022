using Traffic;

namespace RkFw.Tests;

public sealed class TrafficTests : IDisposable
{
    private const string Trips = "<NUMBER OF ZONES> 2\n<END OF METADATA>\n\nOrigin \t1\n    1 :  0.0;  4 :  6.0;\n";

    /// <summary>Roads that take 10x, 50 + x, 50 + x and 10x minutes.</summary>
    private const string Braess = """
        ~ from to capacity length time B power speed toll type ;
        1 2 1 0 1e-9 1e10 1 0 0 1 ;
        1 3 1 0 50 0.02 1 0 0 1 ;
        2 4 1 0 50 0.02 1 0 0 1 ;
        3 4 1 0 1e-9 1e10 1 0 0 1;

        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "", new[] { 3.0, 3, 3, 3 })]
    [InlineData("", "2 3 1 0 10 0.1 1 0 0 1 ;", new[] { 4.0, 2, 2, 4, 2 })]
    [InlineData("<FIRST THRU NODE> 3", "", new[] { 0.0, 6, 0, 6 })]
    [InlineData("<TOLL FACTOR> 2", "2 3 0 0 0 0 0 0 50 1 ;", new[] { 3.0, 3, 3, 3, 0 })]
    public void Braess_network_reaches_its_known_equilibrium(string setting, string shortcut, double[] flows) =>
        AssertClose(flows, Solve($"{setting}\n{Braess}{shortcut}").Solution.X, 1e-6);

    [Theory]
    [InlineData("1 2 1 0 1 0 1", "trips, line 5: no link touches the node '4'")]
    [InlineData(Braess + "2 3 1 0 soon 0 1", "net, line 7: entry 5 must be a number")]
    [InlineData("<NUMBER OF LINKS> 5\n" + Braess, "announces 5 links, but has 4")]
    [InlineData("1 2 1 0 1 0 1\n4 2 1 0 1 0 1", "from node 1 to node 4, but no route")]
    public void A_bad_network_is_an_error_that_names_the_place(string links, string words) =>
        Assert.Contains(words, Assert.Throws<InvalidDataException>(() => Solve(links)).Message);

    [Fact]
    public void Node_numbers_may_have_gaps() =>
        AssertClose([3, 3, 3, 3], Solve(Braess.Replace("1 2 1", "1 700 1").Replace("2 4 1", "700 4 1")).Solution.X, 1e-6);

    private Equilibrium Solve(string links) =>
        Equilibrium.Of(TntpFile.Read(_folder.Write("net", "<NUMBER OF NODES> 4\n" + links), _folder.Write("trips", Trips)));
}
