using System.Text.Json;
using static RkFw.Generator.Tests.KernelDriver;

namespace RkFw.Generator.Tests;

public class RecurrenceTests
{
    private const string Plain = "x += gamma(k) * (oracle(gradient(x)) - x)";

    private static readonly Dictionary<string, (string Text, Method Twin)> Restated = new()
    {
        ["plain"] = (File([Plain]), new Vanilla()),
        ["average"] = (
            File(
                ["m += gamma(k)^p * (oracle(gradient(x)) - m)", "x += gamma(k) * (m - x)"],
                """ "points": ["m"], "parameters": {"q": 3, "p": "q/4"}, """
            ),
            new Averaged(0.75)
        ),
        ["ahead"] = (System.IO.File.ReadAllText(Paths.Case("toolkit/tableaux/looking-ahead.json")), new Lookahead()),
        ["momentum"] = (
            File(
                ["θ += gamma(k) * (gradient(x + gamma(k) * (v - x)) - θ)", "v = oracle(θ)", "x -= gamma(k) * (x - v)"],
                """ "points": ["v"], "gradients": ["θ"], """
            ),
            new Momentum()
        ),
        ["nesterov"] = (
            File(
                [
                    "y = x + (x - old) * (k - 1) / (k + 2)",
                    "x += gamma(k) * (oracle(gradient(y)) - x)",
                    "old = y / (2 * k + 1) * (k + 2) + (k - 1) / (2 * k + 1) * old",
                ],
                """ "points": ["old"], """
            ),
            new Nesterov()
        ),

        // Every name here is one that generated code has a use of its own for.
        ["heun"] = (
            File([
                "class = oracle(gradient(x)) ",
                "n = x + gamma(k) * (class - x)",
                "T = gradient(n)",
                "gap = oracle(T)",
                "x = x + gamma(k) / 2 * (class - x) + gamma(k + 1) / 2 * (gap - n)",
            ]),
            new Multistep<Schemes.Heun2>()
        ),
    };

    public static string File(string[] lines, string more = "") => $$"""{ {{more}} "step": {{JsonSerializer.Serialize(lines)}} }""";

    [Fact]
    public void A_file_that_restates_a_method_takes_its_steps_in_every_form()
    {
        var assembly = BuildWithKernels(Restated.ToDictionary(file => file.Key, file => file.Value.Text));
        Assert.All(Restated, file =>
        {
            double[] expected = Solve(file.Value.Twin, 40).X,
                kernel = assembly.RunKernel(file.Key, 1, 40);
            var method = assembly.Methods().Single(each => each.Certificate.Name == file.Key);
            AssertClose(expected, Solve(method, 40).X, 1e-12);
            AssertClose(expected, Solve(method, 40, new Objective(4, KernelDriver.Objective.Evaluate)).X, 1e-12);
            AssertClose(expected, Solve(Interpreted(file.Value.Text), 40).X, 1e-12);
            AssertClose(expected, kernel[..4], 1e-12);
            AssertClose(Solve(file.Value.Twin, 8).X, assembly.RunKernel(file.Key, 1, 8, "float")[..4], 1e-5);
            Assert.Equal(file.Key is "momentum" or "nesterov" ? double.NaN : Solve(file.Value.Twin, 39).Gap, kernel[4], 1e-9);
            Assert.Equal(Solve(file.Value.Twin, 40).GradientCalls, Solve(method, 40).GradientCalls);
        });
    }

    [SharedFact]
    public void The_eight_files_have_their_verdicts_and_their_iterates()
    {
        Dictionary<string, (int?, bool)> verdicts = new()
        {
            ["two-averages"] = (1, true),
            ["one-average"] = (1, true),
            ["cascade"] = (1, true),
            ["gradient-momentum"] = (1, true),
            ["stochastic"] = (1, true),
            ["ssp-three-step"] = (2, true),
            ["extrapolated"] = (1, false),
            ["adams-bashforth2"] = (null, false),
        };
        var files = verdicts.Keys.ToDictionary(
            name => name,
            name => System.IO.File.ReadAllText(Paths.Shared($"cases/recurrences/{name}.json"))
        );
        var expected = JsonSerializer.Deserialize<Dictionary<string, Dictionary<int, double[]>>>(
            System.IO.File.ReadAllText(Paths.Shared("expected/recurrences.json"))
        );
        var assembly = BuildWithKernels(files);
        Assert.Equal(8, assembly.Methods().Count);
        Assert.All(assembly.Methods(), method =>
        {
            var (name, from) = (method.Certificate.Name, method.Certificate.FeasibleFrom);
            Assert.Equal(verdicts[name], (from, method.Certificate.StagesInside));
            foreach (var (steps, x) in expected[name])
            {
                Assert.All([method, Interpreted(files[name]), Schemes.Catalogue.Find(name) ?? method], each =>
                    AssertClose(x, Solve(each, steps).X, 1e-12)
                );
                AssertClose(x, assembly.RunKernel(name, from ?? 1, steps)[..4], 1e-12);
            }
        });
    }

    [Theory]
    [InlineData("x += gamma(k) * (oracle(gradient(x)) - y)", Rule.Line, "y", "not known")]
    [InlineData("x += gama(k) * (oracle(gradient(x)) - x)", Rule.Line, "gama", "no function")]
    [InlineData("x += gamma(k) (oracle(gradient(x)) - x)", Rule.Line, "(", "an operator")]
    [InlineData("k = oracle(gradient(x))", Rule.Line, "k", "cannot be assigned")]
    [InlineData("x *= 2", Rule.Line, "*", "'='")]
    [InlineData("x = x - gamma(k) * gradient(x)", Rule.Kind, "gamma(k) * gradient(x)", "a gradient is added to a point")]
    [InlineData("x = oracle(x)", Rule.Kind, "x", "takes a gradient")]
    [InlineData("x = gradient(x)", Rule.Kind, "gradient(x)", "is given a gradient")]
    [InlineData("x = x * oracle(gradient(x))", Rule.Kind, "x * oracle(gradient(x))", "only be multiplied")]
    [InlineData("x += gamma(k) * oracle(gradient(x))", Rule.WeightSum, "x += gamma(k) * oracle(gradient(x))", "sum to 5/3 at k = 1")]
    [InlineData("x = oracle(gradient(k * x))", Rule.WeightSum, "k * x", "sum to 2 at k = 2")]
    [InlineData("x += 1 / (k - 5000)^2 * (oracle(gradient(x)) - x)", Rule.Coefficient, "(k - 5000)", "zero at k = 5000")]
    [InlineData("x += gamma(k - 3) * (oracle(gradient(x)) - x)", Rule.Coefficient, "gamma(k - 3)", "zero at k = 1")]
    [InlineData("x += (oracle(gradient(x)) - x) / (2 - 2)", Rule.Coefficient, "(2 - 2)", "divides by zero")]
    [InlineData("x += sqrt(1 - k / 7) * (oracle(gradient(x)) - x)", Rule.Coefficient, "1 - k / 7", "negative number at k = 8")]
    [InlineData("x += 0.5^k * (oracle(gradient(x)) - x)", Rule.Coefficient, "k", "depends on k")]
    [InlineData(
        "x -= gamma(k) * (oracle(gradient(x)) - x)",
        Rule.Infeasible,
        "x -= gamma(k) * (oracle(gradient(x)) - x)",
        "'oracle(gradient(x))' is -0.00199601 at k = 1000"
    )]
    [InlineData(
        "x += 2 * sqrt(gamma(k)) * (oracle(gradient(x)) - x)",
        Rule.Infeasible,
        "x += 2 * sqrt(gamma(k)) * (oracle(gradient(x)) - x)",
        "not proved to be at least 0"
    )]
    public void A_mistake_is_reported_on_its_token_inside_the_string(string line, object rule, string token, string words)
    {
        // The serializer escapes each plus sign, so the file's offsets are not the line's.
        string text = File([line]);
        var finding = Assert.Single(Analyse(text).Findings);
        Assert.Equal(((Rule)rule, token), (finding.Rule, JsonSerializer.Deserialize<string>($"\"{finding.Underlined(text)}\"")));
        Assert.Contains(words, finding.Message);
    }

    [Theory]
    [InlineData("1 / sqrt(k)", 1)]
    [InlineData("(k + 1)^-0.75", 1)]
    [InlineData("sqrt(9 / k)", 9)]
    [InlineData("gamma(k)^0.5 * (1 - gamma(k)^0.5)", 1)]
    [InlineData("sqrt(sqrt(gamma(k))) / sqrt(2)", 1)]
    [InlineData("(k - 7.5) / k^2", 8)]
    [InlineData("1 / (2 * k - 7)", 4)]
    public void A_step_size_is_proved_from_the_first_k_at_which_it_lies_within_0_and_1(string size, int from) =>
        Assert.Equal(from, Analyse(File([$"x += {size} * (oracle(gradient(x)) - x)"])).Claims.FeasibleFrom);

    [Theory]
    [InlineData(""" "points": ["x"], """, "\"x\"")]
    [InlineData(""" "points": ["a"], "gradients": ["a"], """, "\"a\"")]
    [InlineData(""" "points": ["a;b"], """, "\"a;b\"")]
    [InlineData(""" "points": "a", """, "\"a\"")]
    [InlineData(""" "points": ["a"], "parameters": {"gamma": 1}, """, "\"gamma\"")]
    public void A_bad_declaration_is_refused(string declaration, string token)
    {
        string text = File([Plain], declaration);
        Assert.Equal([(Rule.Key, token)], Analyse(text).Findings.Select(finding => (finding.Rule, finding.Underlined(text))));
    }

    [Fact]
    public void Too_much_size_or_work_is_refused()
    {
        string roots = string.Join(" * ", Enumerable.Range(1, 40).Select(i => $"(1 - sqrt(gamma(k + {i})))"));
        string[][] steps =
        [
            [.. Enumerable.Repeat(Plain, 65)],
            [$"x += {roots} * (oracle(gradient(x)) - x)"],
            ["x += ((gamma(k)^16)^16)^16 * (oracle(gradient(x)) - x)"],
            [.. Enumerable.Range(0, 64).Select(i => $"x += gamma(k^4 + {i}) * (oracle(gradient(x)) - x)")],
        ];
        Assert.All(steps, step => Assert.Equal(Rule.Limit, Assert.Single(Analyse(File(step)).Findings).Rule));
    }

    [Fact]
    public void A_line_stays_text_in_the_generated_code() =>
        Assert.Single(
            Build([
                    Tableau(
                        "a",
                        File(["x\n+=\u2028gamma(k) *\r\n(oracle(gradient(x))\u0085− x)"], """ "description": "*/ <b>\n#error", """)
                    ),
                ])
                .Methods()
        );

    [Fact]
    public void Another_schedule_is_checked_at_each_step()
    {
        var method = Schemes.Catalogue.Find("ssp-three-step");
        Solution Run(SolveOptions options) =>
            FrankWolfe.Minimize(KernelDriver.Objective, new L1Ball(2), method, options with { MaxIterations = 20 });
        Assert.Contains("one is -0.25", Assert.Throws<ArgumentException>(() => Run(new() { FirstIndex = 1 })).Message);
        Assert.All([new SolveOptions { StepConstant = 1, FirstIndex = 1 }, new() { TimeStep = 0.1 }], options =>
            Assert.Equal(Status.IterationLimit, Run(options).Status)
        );
    }

    [Theory]
    [InlineData(
        """{"alpha": [[1], ["3/4", "1/4"], ["1/3", 0, "2/3"]], "beta": [[1], [0, "1/4"], [0, 0, "2/3"]]}""",
        "|1|1/4 1/4|1/6 1/6 2/3"
    )]
    [InlineData("""{"alpha": [[0, 0], [1, 0], [0.5, 0.5]], "beta": [[0, 0], [1, 0], [0, 0.5]]}""", "|1|1/2 1/2")]
    [InlineData("""{"A": [0, "-5/9", "-153/128"], "B": ["1/3", "15/16", "8/15"], "order": 3}""", "|1/3|-3/16 15/16|1/6 3/10 8/15")]
    [InlineData("""{"A": [[], ["t"]], "b": ["1 - 1/(2*t)", "1/(2*t)"], "parameters": {"t": "2/3"}}""", "|2/3|1/4 3/4")]
    [InlineData("""{"A": [[], [1]], "b": [0.5, 0.5], "parameters": 7, "steps": 2, "step": 1, "alpha": []}""", "|1|1/2 1/2")]
    [InlineData("""{"A": [[], [1]], "b": [["1/2", "1/2"], [1, 0]]}""", "|1|1/2 1/2")]
    public void Other_forms_give_their_Butcher_tableau(string text, string rows)
    {
        var scheme = Analyse(text);
        Assert.Equal(
            text.Contains("[1, 0]]}", StringComparison.Ordinal) ? [Rule.SecondRow] : [],
            scheme.Findings.Select(finding => finding.Rule)
        );
        Assert.Equal(
            rows,
            string.Join(
                '|',
                scheme.File.Tableau.A.Append(scheme.File.Tableau.B).Select(row => string.Join(' ', row.Select(entry => entry.ToString())))
            )
        );
    }

    [Fact]
    public Task The_shipped_recurrences_read_well() =>
        Verify(
                Driver(
                        ((string[])["cascade", "stochastic", "adams-bashforth2"]).Select(name =>
                            Tableau(name, System.IO.File.ReadAllText(Path.Combine(Paths.Root, "tableaux", $"{name}.json")))
                        )
                    )
                    .RunGenerators(Compilation())
            )
            .IgnoreGeneratedResult(source => source.HintName.Contains('{') && source.HintName != "StochasticKernel{T}.g.cs");
}
