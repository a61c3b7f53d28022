using static RkFw.Generator.Tests.KernelDriver;

namespace RkFw.Generator.Tests;

/// <summary>Sets the verdicts on random recurrences beside their weights, worked out line by line in exact arithmetic at single values of k.</summary>
public class RandomRecurrenceTests
{
    private static readonly string[] Kept = ["x", "a", "b"];

    [Fact]
    public void No_verdict_is_contradicted()
    {
        int proved = 0,
            late = 0,
            unproved = 0;
        foreach (var lines in Enumerable.Range(0, 400).Select(Draw))
        {
            string text = Text(lines);
            var claims = Analyse(text).Claims;
            bool isExact = !text.Contains("sqrt", StringComparison.Ordinal);
            if (claims.FeasibleFrom is not { } from)
            {
                Assert.True(!isExact || ((int[])[1000, 3000, 100_000, 1_000_000_000]).Any(k => !Iterate(lines, k).Inside), text);
                unproved++;
                continue;
            }

            var seen = Enumerable.Range(from, 25).Concat([1000, 100_000, 1_000_000_000]).Select(k => Iterate(lines, k)).ToList();
            Assert.True(seen.All(at => at.Inside), text);
            Assert.True(
                isExact ? claims.StagesInside == seen.All(at => at.StagesInside) : !claims.StagesInside || seen.All(at => at.StagesInside),
                text
            );
            Assert.True(!isExact || from == 1 || !Iterate(lines, from - 1).Inside, text);
            (proved, late) = (proved + 1, late + (from > 1 ? 1 : 0));
        }

        Assert.True(proved > 100 && late > 20 && unproved > 50, $"{proved} proved, {late} of them late, and {unproved} not");
    }

    [Fact]
    public void The_method_the_kernel_and_the_tool_take_the_same_steps()
    {
        var files = Enumerable.Range(1000, 30).ToDictionary(seed => $"r{seed}", seed => Text(Draw(seed)));
        var assembly = BuildWithKernels(files);
        Assert.Equal(30, assembly.Methods().Count);
        Assert.All(assembly.Methods(), method =>
        {
            double[] x = assembly.RunKernel(method.Certificate.Name, method.Certificate.FeasibleFrom ?? 1, 6)[..4];
            AssertClose(x, Solve(method, 6).X, 1e-10);
            AssertClose(x, Solve(Interpreted(files[method.Certificate.Name]), 6).X, 1e-10);
        });
    }

    private static Line[] Draw(int seed)
    {
        var random = new Random(seed);
        List<string> known = [.. Kept];
        string Any() => known[random.Next(known.Count)];
        List<Line> lines = [];
        for (int i = 0, count = random.Next(2, 6); i < count; i++)
        {
            bool isLast = i == count - 1;
            string target = isLast ? "x"
                : random.Next(3) == 0 ? $"t{i}"
                : Any(),
                from = Any();
            Move[] moves =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 3))
                    .Select(j => new Move(
                        Size(random),
                        Any(),
                        IsAtom: (isLast && j == 0) || random.Next(3) == 0,
                        random.Next(8) == 0 ? Any() : from
                    )),
            ];
            lines.Add(new(target, from, moves));
            known = [.. known.Union([target])];
        }

        return [.. lines];
    }

    private static (string Text, Func<Rational, Rational> At) Size(Random random)
    {
        int a = random.Next(1, 9),
            b = random.Next(0, 5);
        return random.Next(12) switch
        {
            0 => ($"{b}/{a + 2}", _ => new(b, a + 2)),
            1 => ($"(k - {a})/(k + {b})", k => (k - a) / (k + b)),
            2 => ($"sqrt({a}/(k + {b}))", k => (a / (k + b)).Sqrt(40, out _)),
            3 => ($"-gamma(k)^2", k => -4 / ((2 + k) * (2 + k))),
            < 8 => ($"{a}/(k + {b})", k => a / (k + b)),
            _ => ($"gamma(k + {b})", k => 2 / (2 + k + b)),
        };
    }

    private static string Text(Line[] lines) =>
        RecurrenceTests.File(
            [
                .. lines.Select(line =>
                    $"{line.Target} = {line.From}"
                    + string.Concat(
                        line.Moves.Select(move =>
                            $" + {move.Size.Text} * ({(move.IsAtom ? $"oracle(gradient({move.To}))" : move.To)} - {move.Away})"
                        )
                    )
                ),
            ],
            """ "points": ["a", "b"], "allowInfeasible": true, """
        );

    private static (bool Inside, bool StagesInside) Iterate(Line[] lines, int k)
    {
        static Rational[] Unit(int index) => [.. Enumerable.Range(0, 16).Select(i => i == index ? Rational.One : 0)];
        static bool IsConvex(Rational[] weights) => weights.All(weight => weight.Sign >= 0);
        var points = Kept.Index().ToDictionary(point => point.Item, point => Unit(point.Index));
        var (sources, stagesInside) = (Kept.Length, true);
        foreach (var line in lines)
        {
            var sum = points[line.From];
            foreach (var move in line.Moves)
            {
                stagesInside &= !move.IsAtom || IsConvex(points[move.To]);
                var to = move.IsAtom ? Unit(sources++) : points[move.To];
                sum = [.. sum.Select((weight, i) => weight + move.Size.At(k) * (to[i] - points[move.Away][i]))];
            }

            points[line.Target] = sum;
        }

        return (Kept.All(name => IsConvex(points[name])), stagesInside);
    }

    private sealed record Move((string Text, Func<Rational, Rational> At) Size, string To, bool IsAtom, string Away);

    private sealed record Line(string Target, string From, Move[] Moves);
}
