using System.Globalization;

namespace Traffic;

/// <summary>A file in the TNTP format: settings in angle brackets, comments after a tilde, and lines of numbers.</summary>
internal sealed class TntpFile
{
    private readonly string _path;
    private readonly Dictionary<string, Line> _settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Line> _lines = [];

    private TntpFile(string path)
    {
        _path = path;
        foreach (var (index, written) in File.ReadLines(path).Index())
        {
            string text = written.Split('~')[0].Trim();
            if (text.StartsWith('<') && text[1..].Split('>', 2) is [var name, var value])
                _settings[name.Trim()] = new(path, index + 1, value);
            else if (new Line(path, index + 1, text) is { Words.Length: > 0 } line)
                _lines.Add(line);
        }
    }

    public static Network Read(string linksPath, string tripsPath)
    {
        var file = new TntpFile(linksPath);
        // Some networks skip node numbers, so the nodes are counted afresh, in their order.
        double[] numbers = [.. file._lines.SelectMany(line => new[] { line.Number(0), line.Number(1) }).Distinct().Order()];
        var nodes = numbers.Index().ToDictionary(node => node.Item, node => node.Index);
        Link[] links = [.. file._lines.Select(line => file.LinkOf(line, nodes))];
        if (links.Length != file.Setting("NUMBER OF LINKS", links.Length))
            throw new InvalidDataException($"{linksPath} announces {file.Setting("NUMBER OF LINKS")} links, but has {links.Length}.");
        return new(
            nodes.Count,
            numbers.Count(number => number < file.Setting("FIRST THRU NODE", 1)),
            links,
            new TntpFile(tripsPath).Demands(nodes)
        )
        {
            Numbers = numbers,
        };
    }

    private double Setting(string name, double? otherwise = null) =>
        _settings.GetValueOrDefault(name)?.Number(0) ?? otherwise ?? throw new InvalidDataException($"{_path} has no <{name}>.");

    /// <summary>The columns are from, to, capacity, length, free time, B, power, speed limit and toll.</summary>
    private Link LinkOf(Line line, Dictionary<double, int> nodes)
    {
        double capacity = line.Number(2),
            minutes = line.Number(4),
            delay = minutes * line.Number(5),
            toll = line.Words.Length > 8 ? line.Number(8) : 0,
            free = minutes + Setting("DISTANCE FACTOR", 0) * line.Number(3) + Setting("TOLL FACTOR", 0) * toll;
        if (capacity == 0 && delay > 0)
            throw line.Fault("a link that congests needs a capacity");
        return new(line.Node(0, nodes), line.Node(1, nodes), capacity, free, delay, Power: line.Number(6));
    }

    /// <summary>Each "Origin 3" is followed by entries such as "7 : 120.5;".</summary>
    /// <remarks>A zone that no link touches may be listed, if it has no trips.</remarks>
    private Demand[] Demands(Dictionary<double, int> nodes)
    {
        List<Demand> demands = [];
        Line? origin = null;
        foreach (var line in _lines)
        {
            bool isOrigin = line.Words[0].Equals("Origin", StringComparison.OrdinalIgnoreCase);
            origin = isOrigin ? line : origin ?? throw line.Fault("'Origin' must come first");
            for (int word = isOrigin ? 2 : 0; word < line.Words.Length; word += 2)
            {
                if (line.Number(word + 1) == 0)
                    continue;
                if (demands.LastOrDefault()?.Origin != origin.Node(1, nodes))
                    demands.Add(new(origin.Node(1, nodes), new double[nodes.Count]));
                demands[^1].Trips[line.Node(word, nodes)] += line.Number(word + 1);
            }
        }

        demands.RemoveAll(demand => demand.Trips.Sum() == demand.Trips[demand.Origin]);
        return demands.Count > 0 ? [.. demands] : throw new InvalidDataException($"{_path} has no trips.");
    }

    private sealed record Line(string Path, int Position, string Text)
    {
        public string[] Words { get; } = Text.Split([' ', '\t', ';', ':'], StringSplitOptions.RemoveEmptyEntries);

        public double Number(int word) =>
            double.TryParse(Words.ElementAtOrDefault(word), CultureInfo.InvariantCulture, out double number)
            && number is >= 0 and <= double.MaxValue
                ? number
                : throw Fault($"entry {word + 1} must be a number, 0 or more");

        public int Node(int word, Dictionary<double, int> nodes) =>
            nodes.TryGetValue(Number(word), out int node) ? node : throw Fault($"no link touches the node '{Words[word]}'");

        public InvalidDataException Fault(string cause) => new($"{Path}, line {Position}: {cause}.");
    }
}
