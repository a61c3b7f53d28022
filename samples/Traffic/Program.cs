// Traffic assignment: where drivers settle when each takes the cheapest route. The region's oracle is a shortest-path search.
// With no arguments it builds a congested grid. Given NET and TRIPS files in the TNTP format, it solves that network.
using System.Diagnostics;
using Traffic;

if (args.Length is not (0 or 2))
{
    Console.Error.WriteLine("Give a network file and a trips file in the TNTP format, or nothing for a generated grid.");
    return 2;
}

try
{
    var network = args is [var links, var trips] ? TntpFile.Read(links, trips) : Grid.Build(seed: 1);
    Console.WriteLine($"{network.Links.Length:N0} links, {network.Demands.Length:N0} origins");

    var clock = Stopwatch.StartNew();
    var equilibrium = Equilibrium.Of(network);
    var solution = equilibrium.Solution;
    Console.WriteLine(
        $"Relative gap {equilibrium.RelativeGap:0.0e0} after {equilibrium.Sweeps} sweeps, {solution.GradientCalls} gradients and {clock.Elapsed.TotalSeconds:F1} s"
    );

    int crowded = network.Links.Zip(solution.X).Count(road => road.First.Delay > 0 && road.Second > road.First.Capacity);
    Console.WriteLine($"Beckmann's potential is {solution.Value:G10}, and {crowded:N0} links are over capacity");
    return equilibrium.RelativeGap <= Equilibrium.Goal ? 0 : 1;
}
catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(fault.Message);
    return 1;
}
