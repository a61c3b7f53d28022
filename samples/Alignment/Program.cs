// Aligns a spiral with a turned, shifted and noisy copy of fewer points, from the distances within each alone, and draws the plan.
using System.Globalization;
using System.Xml.Linq;
using RkFw;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var random = new Random(1);
(double X, double Y)[] first = Spiral(150, turn: 0, shift: 0),
    second = Spiral(100, turn: 2, shift: 3);
double[] p = [.. first.Select(_ => 1.0 / first.Length)],
    q = [.. second.Select(_ => 1.0 / second.Length)];

Solution plan = FrankWolfe.Minimize(new GromovWasserstein(Distances(first), Distances(second), p, q), new TransportPolytope(p, q));

var links = plan
    .X.Select((mass, entry) => (From: entry / second.Length, To: entry % second.Length, Mass: mass))
    .Where(link => link.Mass > 0)
    .ToList();
double drift = links.Sum(link => link.Mass * Math.Abs((double)link.From / first.Length - (double)link.To / second.Length));
Console.WriteLine($"{plan.Status} after {plan.Iterations} steps: a discrepancy of {plan.Value:G3}, in {links.Count} links.");
Console.WriteLine($"A point lands {drift:P1} of the spiral away from its own place, on average.");

XNamespace svg = "http://www.w3.org/2000/svg";
var lines = links.Select(link =>
    Shape(
        "line",
        ("x1", first[link.From].X),
        ("y1", first[link.From].Y),
        ("x2", second[link.To].X),
        ("y2", second[link.To].Y),
        ("stroke", $"hsl({300 * link.From / first.Length} 70% 50%)"),
        ("stroke-width", link.Mass / 2)
    )
);
var dots = first.Concat(second).Select(point => Shape("circle", ("cx", point.X), ("cy", point.Y), ("r", 0.012)));
string path = args.Length > 0 ? args[0] : Path.Combine(AppContext.BaseDirectory, "plan.svg");
new XElement(svg + "svg", new XAttribute("viewBox", "-1.2 -1.2 5.4 2.4"), lines, dots).Save(path);
Console.WriteLine($"The plan is drawn in {path}.");

(double, double)[] Spiral(int points, double turn, double shift) =>
    [
        .. Enumerable
            .Range(0, points)
            .Select(i => (double)i / points)
            .Select(t => (shift + t * Math.Cos(turn + 5 * t) + Noise(), t * Math.Sin(turn + 5 * t) + Noise())),
    ];

double Noise() => 0.04 * (random.NextDouble() - 0.5);

XElement Shape(string name, params (string Name, object Value)[] attributes) =>
    new(svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));

static DenseMatrix Distances((double X, double Y)[] points) =>
    DenseMatrix.FromRows([.. points.Select(a => points.Select(b => double.Hypot(a.X - b.X, a.Y - b.Y)).ToArray())]);
