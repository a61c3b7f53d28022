using System.Text;

namespace RkFw.Cli.Tests;

public class CodingTests : ToolTest
{
    private const string Options = "--target price --standardize --radius 80 --json";
    private static readonly string Houses = Paths.Case("formats/houses.csv");

    [Fact]
    public void Columns_are_coded_as_a_person_would()
    {
        var coded = Fit("x,k,y\n1,a,12\n,b,4\n3,a,15\n4,b,8\n8,,1\n5,a,\n", "--radius 4 --json");
        var byHand = Fit("x,a,b,none,y\n1,1,0,0,12\n4,0,1,0,4\n3,1,0,0,15\n4,0,1,0,8\n8,0,0,1,1\n", "--radius 4 --json");
        Assert.Equal(byHand.Weights, coded.Weights, (one, other) => Math.Abs(one - other) < 1e-9);
        Assert.Contains("k = a", coded.Out);
        Assert.Contains("1 row with no target", coded.Error);
    }

    [Fact]
    public void Of_two_levels_one_takes_the_weight() =>
        Assert.Equal([0, 7], Fit("smoker,y\nno,1\nyes,8\nno,2\nyes,9\n").Weights, (one, other) => Math.Abs(one - other) < 1e-9);

    [Fact]
    public void An_accent_makes_the_same_level_however_it_is_stored() =>
        Assert.Equal(Fit("k,y\ncafé,1\ntea,8\ncafé,2\ntea,9\n").Weights, Fit("k,y\ncafe\u0301,1\ntea,8\ncafé,2\ntea,9\n").Weights);

    [Fact]
    public void A_saved_level_matches_however_its_accent_is_stored()
    {
        Save("k,y\ncafe,8\ntea,1\ncafe,8\nmilk,1\ntea,1\nmilk,1\n");
        string path = Folder["model.json"];
        File.WriteAllText(path, File.ReadAllText(path).Replace("cafe", "cafe\u0301", StringComparison.Ordinal));
        var predicted = Predict("k\ncafé\ncafe\u0301\ntea\n");
        Assert.Equal([8, 8, 1], predicted.Predictions, (one, other) => Math.Abs(one - other) < 1e-6);
        Assert.DoesNotContain("never saw", predicted.Error);
    }

    [IcuTheory]
    [InlineData('\u00C0', '\u024F')]
    [InlineData('\u0386', '\u04FF')]
    [InlineData('\u1E00', '\u1EFF')]
    [InlineData('\u3041', '\u30FF')]
    [InlineData('\uAC00', '\uD7A3')]
    public void Letters_that_ICU_takes_apart_are_put_together_again(char first, char last)
    {
        string letters = new([.. Enumerable.Range(first, last - first + 1).Select(code => (char)code).Where(char.IsLetter)]);
        string apart = letters.Normalize(NormalizationForm.FormD);
        Assert.True(apart.Length > letters.Length);
        Assert.Equal(letters, Accents.Compose(apart));
        Assert.Equal(letters, Accents.Compose(letters));
    }

    [Theory]
    [InlineData("NORTH", true)]
    [InlineData("north.", true)]
    [InlineData("north-", false)]
    public void Levels_that_are_nearly_one_are_kept_apart_with_a_note(string level, bool isNoted)
    {
        var fit = Fit($"k,y\nnorth,1\nsouth,8\nnorth,2\nsouth,9\n{level},3\n");
        Assert.Equal(3, fit.Weights.Length);
        Assert.Equal(isNoted, fit.Error.Contains("kept apart levels", StringComparison.Ordinal));
    }

    [Fact]
    public void Number_codes_are_levels_on_request() =>
        Assert.Equal(0, Fit("zip,y\n1,5\n2,-1\n3,4.5\n1.0,5\n", "--categorical zip")["value"], 1e-9);

    [Theory]
    [InlineData("xlsx")]
    [InlineData("xls")]
    [InlineData("arff")]
    [InlineData("parquet")]
    public void Every_format_gives_the_same_model(string format)
    {
        string path = Path.ChangeExtension(Houses, format);
        var (expected, actual) = (
            Run(["fit", Houses, .. Split(Options)]),
            Run(["fit", path, "--save", Folder["model.json"], .. Split(Options)])
        );
        Assert.Equal(expected.Weights, actual.Weights);
        Assert.Equal(expected.Json.GetProperty("features").ToString(), actual.Json.GetProperty("features").ToString());
        Assert.Contains("'owner' (nearly all distinct)", actual.Error);
        Assert.Equal(Predict(File.ReadAllText(Houses)).Predictions, Run("predict", Folder["model.json"], path).Predictions);
    }

    [Fact]
    public void Saying_that_a_workbooks_text_has_decimal_commas_leaves_its_numbers_alone()
    {
        string[] fit = ["fit", Path.ChangeExtension(Houses, "xlsx"), .. Split(Options)];
        Assert.Equal(Run(fit).Weights, Run([.. fit, "--decimal", "comma"]).Weights);
    }

    [Fact]
    public void A_sheet_is_chosen_by_name()
    {
        byte[] workbook = File.ReadAllBytes(Path.ChangeExtension(Houses, "xlsx"));
        Assert.Equal(3, Assert.Single(Fit(workbook, "--sheet Other").Weights), 1e-9);
        Fit(workbook, "--sheet Third").Refused(1, "'Third'", "'Sales'", "'Other'");
        Fit(workbook[..900]).Refused(1, "workbook");
    }

    [Fact]
    public void Every_problem_is_listed_at_once()
    {
        var outcome = Fit("a,b,y\n1,2,3\n12.5x,3,4\n2,4,5\n3,1O,7\n4,5,6\n");
        Assert.Equal(1, outcome.Code);
        Assert.All(["line 3", "12.5x", "line 5", "1O"], word => Assert.Contains(word, outcome.Error));
    }

    [Fact]
    public void Level_names_stay_text()
    {
        string[] levels = ["=1+1", "<script>x</script>", "[red]\u001b[2J"];
        string data = "k,x,y\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{levels[i % 3]},{i % 7},{levels[i % 3]}\n"));
        var fit = Save(data, $"--out {Folder["page.html"]}");
        Assert.DoesNotContain("\u001b", fit.Out + fit.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("<script>x", File.ReadAllText(Folder["page.html"]));
        Assert.DoesNotContain(Predict(data).Lines, line => line.StartsWith('='));
    }

    [Fact]
    public void Unequal_scales_are_warned_of()
    {
        const string Data = "big,small,y\n1000,0.1,1.5\n9000,0.3,2\n4000,0.2,4\n";
        Assert.Contains("--standardize", Fit(Data).Error);
        Assert.DoesNotContain("--standardize", Fit(Data, "--standardize").Error);
    }

    [Fact]
    public void Too_many_levels_are_refused() =>
        Fit("k,y\n" + string.Concat(Enumerable.Range(0, Limits.Levels + 9).Select(i => $"k{i},{i}\n")), "--categorical k")
            .Refused(1, "'k'", "100,000 levels");

    [Theory]
    [InlineData("x,y\n1,2\n2,-1\n3,4\n", "--loss poisson", "-1")]
    [InlineData("x,w,y\n1,1,2\n2,-1,1\n3,1,4.5\n", "--weights w", "weight")]
    [InlineData("a,b,c,y\n1,2,0,2\n2,4,1,1\n3,6,0,4.5\n4,8,5,1\n", "--free a,b", "collinear")]
    [InlineData("a,b,y\n1,2,0\n2,4,0\n3,1,1\n4,8,1\n", "--free a --loss logistic", "separate")]
    public void Bad_input_to_a_model_is_named(string data, string options, string word) => Fit(data, options).Refused(1, word);

    [Fact]
    public void A_class_of_one_row_is_named() =>
        Pipe("x,y\n1,a\n2,a\n3,b\n4,b\n5,lone\n6,a\n"u8.ToArray(), ["fit", "-"]).Refused(1, "'lone'");

    [SharedTheory]
    [InlineData("tables/penguins.csv", "species", 344)]
    [InlineData("tables/titanic.csv", "survived", 891)]
    [InlineData("tables/mpg.csv", "mpg", 398)]
    [InlineData("tables/Default.xlsx", "default", 10000)]
    [InlineData("tables/ames.csv", "SalePrice", 2930)]
    [InlineData("tables/cpu.arff", "class", 209)]
    [InlineData("parquet/alltypes_plain.snappy.parquet", "double_col", 2)]
    public void A_public_table_fits_and_predicts(string file, string target, int rows)
    {
        string path = Paths.Shared($"data/{file}");
        var fit = Run("fit", path, "--target", target, "--standardize", "--json", "--save", Folder["model.json"]);
        Assert.Equal("Converged", fit.Json.GetProperty("status").GetString());
        Assert.Equal(rows, Run("predict", Folder["model.json"], path).Lines.Length - 1);
    }

    [SharedFact]
    public void A_column_of_huge_ids_does_not_stop_the_search()
    {
        string data = File.ReadAllText(Paths.Shared("data/tables/wisc_bc_data.csv"));
        Save(data, "--target diagnosis");
        Assert.Matches(@"accuracy: (9[5-9]|100)\.", Predict(data).Error);
    }
}
