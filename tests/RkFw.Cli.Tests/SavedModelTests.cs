using System.Diagnostics;
using System.Globalization;

namespace RkFw.Cli.Tests;

public class SavedModelTests : ToolTest
{
    private static readonly string Houses = File.ReadAllText(Paths.Case("formats/houses.csv"));

    public static TheoryData<string> Released =>
        [.. Directory.GetFiles(Paths.Case("released"), "*.json").Select(Path.GetFileNameWithoutExtension)];

    [Theory]
    [MemberData(nameof(Released))]
    public void A_released_model_predicts_as_it_did_and_its_command_gives_it_again(string name)
    {
        string model = Paths.Case($"released/{name}"),
            data = Path.ChangeExtension(model, null);
        string[] expected = File.ReadAllLines(model + ".txt");
        AssertLines(expected, Run("predict", model + ".json", data).Lines, 1e-14);

        SavedModel.Load(model + ".json").Save(Folder["copy.json"]);
        AssertLines(expected, Run("predict", Folder["copy.json"], data).Lines, 1e-14);

        // That release took its default δ from the targets, and recorded it.
        string[] delta = SavedModel.Load(model + ".json").Document.Fit.Delta is { } size
            ? ["--delta", size.ToString(CultureInfo.InvariantCulture)]
            : [];
        _ = Run([
            "fit",
            data,
            "--loss",
            name.Split('.')[^1],
            .. delta,
            "--radius",
            "0.6",
            "--standardize",
            "--save",
            Folder["new.json"],
        ]).Succeeded;
        AssertLines(expected, Run("predict", Folder["new.json"], data).Lines, 1e-3);
        Assert.Contains("\"version\": 1", File.ReadAllText(Folder["new.json"]));
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    [InlineData("multinomial")]
    [InlineData("poisson")]
    [InlineData("huber")]
    public void A_version_2_model_predicts_as_it_did(string loss)
    {
        string model = Paths.Case($"released/58657e0/{loss}"),
            data = Paths.Case("released/58657e0/shops.csv");
        string[] expected = File.ReadAllLines(model + ".txt");
        Assert.Contains("\"version\": 2", File.ReadAllText(model + ".json"));
        AssertLines(expected, Run("predict", model + ".json", data).Lines, 1e-13);

        SavedModel.Load(model + ".json").Save(Folder["copy.json"]);
        AssertLines(expected, Run("predict", Folder["copy.json"], data).Lines, 1e-13);
    }

    [Theory]
    [InlineData("gamma", "released/58657e0/shops.csv")]
    [InlineData("tweedie", "released/58657e0/shops.csv")]
    [InlineData("quantile", "released/58657e0/shops.csv")]
    [InlineData("units", "tables/units.csv")]
    [InlineData("durations", "tables/wait_ns.parquet")]
    [InlineData("spaces", "tables/nbsp.csv")]
    public void A_model_of_the_third_release_predicts_as_it_did(string name, string data)
    {
        string model = Paths.Case($"released/1024918/{name}");
        SavedModel.Load(model + ".json").Save(Folder["copy.json"]);
        foreach (string path in new[] { model + ".json", Folder["copy.json"] })
            AssertLines(File.ReadAllLines(model + ".txt"), Run("predict", path, Paths.Case(data)).Lines, 1e-13);
    }

    [Theory]
    [InlineData("price")]
    [InlineData("garden")]
    [InlineData("region")]
    public void A_program_gets_the_tools_predictions_on_many_threads(string target)
    {
        Save(Houses, $"--target {target} --standardize --radius 50");
        string[] expected = Predict(Houses).Lines[1..];
        string[][] records = [.. Houses.TrimEnd().Split('\n').Select(line => line.Split(','))];
        var model = SavedModel.Load(Folder["model.json"]);
        Parallel.For(0, expected.Length, i =>
        {
            var prediction = model.Predict(records[0].Zip(records[i + 1]).ToDictionary());
            string value = prediction.Value.ToString(CultureInfo.InvariantCulture);
            Assert.StartsWith(prediction.Label is null ? value : $"{prediction.Label},{value}", expected[i]);
        });
    }

    [Fact]
    public void The_sample_gives_the_tools_prediction()
    {
        string sample = Path.Combine(AppContext.BaseDirectory, "Scoring.dll"),
            model = Path.Combine(AppContext.BaseDirectory, "houses.json");
        using var program = Process.Start(new ProcessStartInfo(Environment.ProcessPath, [sample]) { RedirectStandardOutput = true });
        var tool = Pipe("area,region,garden\n95.5,north,true\n"u8.ToArray(), ["predict", model, "-"]);
        Assert.Equal(tool.Lines[1], program.StandardOutput.ReadLine());
    }

    [Fact]
    public void A_row_is_coded_as_in_the_fit()
    {
        // y = 2x + 10 where k is a, and 2x where it is b. The mean x is 2.5.
        Save("x,k,y\n1,a,12\n2,b,4\n3,a,16\n4,b,8\n", "--radius 100 --no-intercept");
        var model = SavedModel.Load(Folder["model.json"]);
        Prediction At(object x, object k) => model.Predict(new Dictionary<string, object> { ["X"] = x, ["k"] = k });

        Assert.Equal(30, At(10, "a").Value, 1e-6);
        Assert.Equal(15, At(null, "a").Value, 1e-6);
        Assert.Equal(20, At(10.0, "new").Value, 1e-6);
        Assert.Equal(["k"], At(10, "new").UnseenLevels);
        Assert.Contains("'ten'", Assert.Throws<ArgumentException>(() => At("ten", "a")).Message);
        Assert.Contains("'k'", Assert.Throws<ArgumentException>(() => model.Predict(new Dictionary<string, int> { ["x"] = 1 })).Message);
        Assert.Contains("never saw", Predict("x,k\n1,new\n").Succeeded.Error);
    }

    [Fact]
    public void A_model_saved_by_a_program_is_read_by_the_tool()
    {
        var model = new LeastSquares(
            DenseMatrix.FromRows([
                [1, 0],
                [2, 1],
                [3, 5],
            ]),
            [3, 2, -8],
            new ModelOptions { Intercept = true }
        );
        SavedModel.From(model, FrankWolfe.Minimize(model, new L1Ball(9)), ["a", "b"]).Save(Folder["model.json"]);
        Assert.Equal(1 + 2 * 7 - 3 * 2, Assert.Single(Predict("b,a\n2,7\n").Predictions), 1e-6);
    }

    [Fact]
    public void A_damaged_model_is_refused_or_still_a_model()
    {
        Save(Houses, "--target region --standardize --radius 5");
        byte[] whole = File.ReadAllBytes(Folder["model.json"]);
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            int start = random.Next(whole.Length - 40);
            Folder.Write("model.json", [.. whole[..start], .. whole[(start + random.Next(1, 40))..]]);
            Assert.DoesNotContain("Exception", Predict(Houses).Error);
        }

        Assert.Throws<InvalidDataException>(() => SavedModel.Load(new MemoryStream(whole[..^20])));
    }

    private static void AssertLines(string[] expected, string[] actual, double tolerance) =>
        Assert.Equal(expected.SelectMany(line => line.Split(',')), actual.SelectMany(line => line.Split(',')), (one, other) =>
            one == other
            || Math.Abs(double.Parse(one, CultureInfo.InvariantCulture) - double.Parse(other, CultureInfo.InvariantCulture)) <= tolerance
        );
}
