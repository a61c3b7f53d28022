using System.Globalization;

namespace RkFw.Generator.Tests;

public class ReadingTests
{
    [Theory]
    [InlineData("""{"A": [[0,0,0], [0.5,0,0], [-1,2,0]], "b": ["1/6","2/3","1/6"]}""")]
    [InlineData("""{"a": [["1/2"], [-1,2]], "B": ["1/6","2/3","1/6"], "C": [0.5, 1]}""")]
    [InlineData("""{"A": [[0], ["1/2",0], [-1,2,0]], "Beta": ["1/6","4/6","1/6"], "OMEGA": [0, 5e-1, 1]}""")]
    [InlineData(
        """{"A": [[], ["sqrt(1/4)"], ["−1", " (1 + 3) / +2 "]], "b": ["1/2 - 1/3", "2*1/3", "1/6"], "label": "x", "doi": "y", "tag": 1, "b2": [null]}"""
    )]
    [InlineData(
        "\uFEFF{\r\n// A comment\r\n\"A\": [[], [\"1/2\"], [−1, 2,],], /* and another */\r\n\"b\": [\"1/6\", \"2/3\", \"1/6\"],\r\n}"
    )]
    [InlineData("""{"A": [[], ["0.500_000"], [-1, "2_000/1_000"]], "b": ["1/6", "2/3", "1/6"]}""")]
    public void Every_spelling_in_every_culture_generates_the_same_bytes(string text)
    {
        string expected = Source("""{"A": [[], ["1/2"], [-1, 2]], "b": ["1/6", "2/3", "1/6"]}""");
        foreach (string culture in new[] { "sv-SE", "de-DE", "tr-TR" })
        {
            CultureInfo.CurrentCulture = new(culture);
            Assert.Equal(expected, Source(text));
        }

        static string Source(string text)
        {
            var result = Generate(Tableau("explicit-i", text));
            Assert.Empty(result.Diagnostics);
            return string.Concat(result.GeneratedSources.Select(source => source.SourceText));
        }
    }

    [Theory]
    [InlineData("\"1/0\"", "divides by zero")]
    [InlineData("\"1e999999999\"", "exponent")]
    [InlineData("1e999999999999", "exponent")]
    [InlineData("\"sqrt(-1)\"", "negative")]
    [InlineData("\"0,5\"", "comma")]
    [InlineData("\"2 3\"", "an operator must come at character 3")]
    [InlineData("\"(1\"", "')' must come at its end")]
    [InlineData("\"1e20\"", "in size")]
    [InlineData("\"1_\"", "an operator must come at character 2")]
    [InlineData("\"0._5\"", "an operator must come at character 3")]
    [InlineData("null", "not a coefficient")]
    [InlineData("[1]", "not a coefficient")]
    public void A_bad_entry_is_an_error_on_that_entry(string entry, string words)
    {
        string text = $"{{\"description\": \"Größe 😀\",\n \"é\": 1, \"A\": [[], [{entry}]], \"b\": [0.5, 0.5]}}";
        var finding = Assert.Single(Analyse(text).Findings);
        Assert.Equal(("RKFW005", entry, 1, 20), (finding.Id, finding.Underlined(text), finding.Start.Line, finding.Start.Column));
        Assert.Contains(words, finding.Message);
    }

    [Theory]
    [InlineData("", "RKFW001")]
    [InlineData(Heun + "x", "RKFW001")]
    [InlineData("""{"A": [], "b": [1], "name": "\ud800"}""", "RKFW001")]
    [InlineData("[]", "RKFW003")]
    [InlineData("""{"A": [], "b": [1], "beta": [1]}""", "RKFW003")]
    [InlineData("""{"A": [], "b": [1], "allowInfeasible": "true"}""", "RKFW003")]
    [InlineData("""{"A": [], "b": [1], "stepConstant": 0}""", "RKFW003")]
    [InlineData("""{"A": [[0, 0], [1, 0]], "b": [0.5, 0.5, 0]}""", "RKFW004")]
    [InlineData("""{"A": [[], [1]], "b": [0.5, 0.5], "c": [1]}""", "RKFW004")]
    public void A_malformed_file_gets_one_error(string text, string id) => Assert.Equal(id, Assert.Single(Analyse(text).Findings).Id);

    [Fact]
    public void A_misspelt_key_is_a_warning_that_suggests_the_right_one()
    {
        string text = Heun.Replace("}", ", \"allowInfeasable\": true}");
        var finding = Assert.Single(Analyse(text).Findings);
        Assert.Equal((false, "\"allowInfeasable\""), (finding.IsError, finding.Underlined(text)));
        Assert.Contains("'allowInfeasible'", finding.Message);
    }

    [Fact]
    public void Two_hundred_digits_are_read_exactly()
    {
        string third = "0." + new string('3', 200),
            rest = "0." + new string('6', 199) + "7";
        var verdict = Analyse($$"""{"A": [[], [0.25]], "b": [{{rest}}, "{{third}}"]}""").Verdict;
        Assert.Equal((Rational.Zero, (1 - Rational.PowerOfTen(-200)) / 3), (verdict.Tolerance, verdict.Used.B[1]));
    }

    [Fact]
    public void Files_past_a_limit_are_refused()
    {
        (string Text, string Id)[] cases =
        [
            (Heun + new string(' ', 1 << 20), "RKFW002"),
            (new string('[', 100_000), "RKFW002"),
            (Heun.Replace("[1]", $"[\"{new string('(', 33)}1{new string(')', 33)}\"]"), "RKFW005"),
            (Heun.Replace("[1]", $"[0.{new string('1', 201)}]"), "RKFW005"),
            (Heun.Replace("[1]", $"[\"{string.Join('*', Enumerable.Repeat("1e400", 300))}\"]"), "RKFW005"),
        ];
        Assert.All(cases, bad => Assert.Equal(bad.Id, Assert.Single(Analyse(bad.Text).Findings).Id));
    }

    [Fact]
    public void No_mutation_of_a_file_crashes_the_reader_and_what_it_accepts_compiles()
    {
        var random = new Random(1);
        string[] pieces =
        [
            "\"",
            "[",
            "]",
            "{",
            "}",
            ",",
            ":",
            "-",
            "−",
            "0",
            "9",
            ".",
            "e",
            "/",
            "/*",
            "//",
            "\\",
            "\\u",
            "\n",
            "\r",
            "null",
            "sqrt(",
            "é",
            "\ud800",
            "\0",
            "1e400",
        ];
        string[] seeds = [.. Directory.GetFiles(Path.Combine(Paths.Root, "tableaux")).Order().Select(File.ReadAllText)];
        List<string> accepted = [];
        for (int i = 0; i < 6000; i++)
        {
            string text = random.Mutate(seeds[i % seeds.Length], pieces);
            var scheme = Analyse(text);
            Assert.All(scheme.Findings, finding => Assert.InRange(finding.End.Offset, finding.Start.Offset, text.Length));
            if (scheme.Builds)
                accepted.Add(text);
        }

        Assert.InRange(accepted.Count, 200, 3000);
        Assert.Equal(200, Build(accepted.Take(200).Select((text, i) => Tableau($"m{i}", text))).Methods().Count);
    }

    [Fact]
    public void Random_expressions_evaluate_as_doubles_do_and_their_mutations_never_crash()
    {
        var random = new Random(2);
        string[] pieces = ["(", ")", "sqrt", "-", "+", "*", "/", "0", ".", "e", "e-400", "e99", "^", "k", " ", ",", "\0", "²"];
        for (int i = 0; i < 3000; i++)
        {
            static Coefficient? Evaluate(string formula)
            {
                var report = new Report("", "");
                return new Constants(new(JsonParser.Parse(Heun), report), report, new(default)).Evaluate(
                    new(JsonKind.String, default, formula, [])
                );
            }

            var (text, value) = Expression(4);
            Assert.Equal(1, Evaluate(text).Value.ToDouble() / value, 1e-12);
            Assert.Null(Record.Exception(() => Evaluate(random.Mutate(text, pieces))));
        }

        (string Text, double Value) Expression(int depth)
        {
            if (depth == 0)
            {
                return random.Next(50, 300) is var hundredths && hundredths % 2 == 0
                    ? ($"{hundredths}e-2", hundredths / 100.0)
                    : ($"{hundredths / 100}.{hundredths % 100:00}", hundredths / 100.0);
            }

            var (a, b) = (Expression(depth - 1), Expression(random.Next(depth)));
            return random.Next(5) switch
            {
                0 => ($"({a.Text} + {b.Text})", a.Value + b.Value),
                1 => ($"({a.Text} - -{b.Text} * 2)", a.Value + b.Value * 2),
                2 => ($"({a.Text}*{b.Text})", a.Value * b.Value),
                3 => ($"({a.Text} / {b.Text} / 2)", a.Value / b.Value / 2),
                _ => ($"sqrt({a.Text})", Math.Sqrt(a.Value)),
            };
        }
    }
}
