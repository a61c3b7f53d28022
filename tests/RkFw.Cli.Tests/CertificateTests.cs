using System.Globalization;
using System.Text.RegularExpressions;

namespace RkFw.Cli.Tests;

/// <summary>Tables whose classes can be separated, on which the intercepts and free weights are hard to fit.</summary>
public class CertificateTests : ToolTest
{
    [Theory]
    [InlineData("nine.csv", "", 1.1e-3)]
    [InlineData("nine.csv", "--radius 100", 1e-9)]
    [InlineData("three.csv", "--loss multinomial --radius 1", 1e-9)]
    [InlineData("cv5.csv", "--loss multinomial --standardize", double.MaxValue)]
    [InlineData("multinomial_default.csv", "--standardize", double.MaxValue)]
    [InlineData("multinomial_false.csv", "--standardize --radius 100", double.MaxValue)]
    [InlineData("classes1000.csv", "--radius 0.1", double.MaxValue)]
    public void The_saved_model_has_the_printed_loss_which_is_no_more_than_that_of_the_intercepts(string name, string options, double most)
    {
        string file = Paths.Case($"solving/{name}");
        string[] labels = [.. File.ReadLines(file).Skip(1).Select(line => line.Split(',')[^1])];
        double entropy =
            labels.CountBy(label => label).Sum(count => -Math.Log((double)count.Value / labels.Length) * count.Value) / labels.Length;
        var fit = Converged(file, options);

        string[][] predictions = [.. Run("predict", Folder["model.json"], file).Lines.Select(line => line.Split(','))];
        double loss = labels
            .Select((label, i) => -Math.Log(Number(predictions[i + 1][Array.IndexOf(predictions[0], $"P({label})")])))
            .Average();
        Assert.Equal(loss, fit["value"], 1e-9);
        Assert.InRange(fit["value"], 0, Math.Min(most, entropy + 1e-12));
        Assert.InRange(fit["gap"], 0, fit["value"]);
    }

    [Fact]
    public void Counts_with_a_free_column_of_large_numbers_are_fitted() =>
        Assert.Equal(
            0.183828,
            Converged(Paths.Case("solving/pois.csv"), "--loss poisson --free a --region l2 --radius 100")["value"],
            1e-6
        );

    [SharedFact]
    public void A_larger_radius_leaves_the_penguins_no_larger_loss() =>
        Assert.InRange(
            Converged(Paths.Shared("data/tables/penguins.csv"), "--target species --standardize --radius 500")["value"],
            0,
            1.4e-12
        );

    [SharedFact]
    public void Three_classes_are_fitted_on_a_simplex() =>
        Assert.InRange(
            Converged(Paths.Shared("data/tables/mpg.csv"), "--target origin --standardize --region simplex")["value"],
            0,
            Math.Log(3)
        );

    [SharedTheory]
    [InlineData("soybean.arff", "", 92)]
    [InlineData("penguins.csv", "--target species --standardize", 97)]
    public void The_default_fit_predicts_rows_that_it_never_saw(string name, string options, double percent)
    {
        string[] lines = [.. File.ReadLines(Paths.Shared($"data/tables/{name}")).Where(line => line.Trim() is not ("" or ['%', ..]))];
        int head = Math.Max(0, Array.FindIndex(lines, line => line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))) + 1;
        string Part(int fold, bool isHeldOut) =>
            Folder.Write($"{isHeldOut}-{name}", string.Join('\n', lines.Where((_, i) => i < head || i % 4 == fold == isHeldOut)) + "\n");
        double Accuracy(int fold)
        {
            Converged(Part(fold, isHeldOut: false), options);
            string report = Run("predict", Folder["model.json"], Part(fold, isHeldOut: true)).Succeeded.Error;
            return Number(Regex.Match(report, @"accuracy: ([\d.]+)%").Groups[1].Value);
        }

        // Every row is held out once, as one split's luck is worth two points.
        Assert.InRange(Enumerable.Range(0, 4).Average(Accuracy), percent, 100);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Outcome Converged(string file, string options)
    {
        var fit = Run(["fit", file, "--json", "--save", Folder["model.json"], .. Split(options)]);
        Assert.Equal("Converged", fit.Json.GetProperty("status").GetString());
        return fit;
    }
}
