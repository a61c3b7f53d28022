using System.Diagnostics;
using System.Globalization;
using static RkFw.Testing.Numbers;

namespace RkFw.Cli.Tests;

/// <summary>Robust losses, exposures and proportions, and cross-validation over λ.</summary>
public class RobustAndValidationTests : ToolTest
{
    [Theory]
    [InlineData(1, false)]
    [InlineData(100, false)]
    [InlineData(1, true)]
    public void The_smoothing_of_a_quantile_follows_the_residuals(double steepness, bool asOffset)
    {
        var rows = RowsOf("steep.csv")
            .Select(row => new
            {
                x = row[0],
                known = 50 * steepness * row[0],
                y = row[1] + 50 * (steepness - 1) * row[0],
            })
            .ToList();
        var options = new FitOptions
        {
            Loss = LossKind.Quantile,
            Quantile = 0.9,
            Lambda = 0,
        };
        var fit = Table.From(rows).Fit("y", asOffset ? options with { Offset = "known" } : options with { Ignore = ["known"] });
        double slope = fit.Weights().Single() + (asOffset ? 50 : 0);
        Assert.Equal(Status.Converged, fit.Status);
        Assert.Equal(0.578, fit.Intercepts[0], 0.06);
        Assert.Equal(50.02, slope - 50 * (steepness - 1), 0.02);
        Assert.InRange(rows.Average(row => row.y < fit.Intercepts[0] + slope * row.x ? 1 : 0), 0.88, 0.92);
    }

    [Theory]
    [InlineData("quantile", 0.1)]
    [InlineData("huber", 1)]
    public void One_wild_row_among_ties_does_not_set_the_scale(string loss, double within)
    {
        Assert.Equal(5, FitTable("ties.csv", $"--loss {loss} --radius 0 --json")["intercept"], within);
        Assert.Equal(5, Fit("x,y\n1,5\n2,5\n3,5\n4,5\n5,5\n6,5\n7,5\n8,1e6\n", $"--loss {loss} --radius 0 --json")["intercept"], within);
    }

    [Fact]
    public void Whole_weights_give_the_delta_of_repeated_rows()
    {
        var random = new Random(3);
        var rows = Enumerable
            .Range(0, 60)
            .Select(i => new
            {
                x = i / 7.0,
                w = 1 + i % 4,
                y = i + (1 + i % 4) * random.Gaussian(),
            })
            .ToList();
        var huber = new FitOptions { Loss = LossKind.Huber };
        double? weighted = Table.From(rows).Prepare("y", huber with { Weights = "w" }).Delta,
            repeated = Table.From(rows.SelectMany(row => Enumerable.Repeat(row, row.w))).Prepare("y", huber with { Ignore = ["w"] }).Delta;
        Assert.Equal(repeated, weighted);
        Assert.InRange(weighted.Value, 1.345 * 1.5, 1.345 * 4);
    }

    [Fact]
    public void A_pilot_on_more_columns_than_rows_does_not_fit_the_noise()
    {
        var random = new Random(5);
        string Row(double[] a) => string.Join(',', a.Append(20 * a[0] - 9 * a[1] + random.Gaussian()).Select(Text));
        string path = Folder.Write("wide.csv", string.Join('\n', Enumerable.Range(0, 100).Select(_ => Row(random.Gaussians(300)))));
        Assert.InRange(Table.Read(path).Prepare(options: new() { Loss = LossKind.Huber }).Delta.Value / 1.345, 0.6, 2);
    }

    [Fact]
    public void Cross_validation_over_lambda_scales_each_fold_and_takes_the_strongest_penalty()
    {
        int[] all = [.. Enumerable.Range(0, 40)];
        double[] y = [.. all.Select(i => i % 7 + 0.6 * (13 * i % 11 - 5))],
            losses = [2.34763, 2.28301, 2.23691, 2.68772];
        var model = new LeastSquares(
            DenseMatrix.FromRows([.. all.Select(i => new double[] { i % 7, i % 5, i % 3 })]),
            y,
            new() { Intercept = true }
        );
        var options = new CrossValidationOptions { Radii = [20, 0.4, 80, 4], FoldOfRow = [.. all.Select(i => i / 8)] };
        foreach (var penalty in new Func<double, IRegion>[] { l => new L1Penalty(l), l => new GroupPenalty([0, 1, 2], l) })
        {
            var validation = CrossValidation.Run(model, penalty, options);
            AssertClose(losses, validation.Fits.Select(fit => fit.Loss), 1e-4);
            Assert.Equal(20, validation.WithinOneStandardError.Radius);
        }

        // The tool's λ is for the mean loss.
        string table = "a,b,c,fold,y\n" + string.Concat(all.Select(i => $"{i % 7},{i % 5},{i % 3},{i / 8},{Text(y[i])}\n"));
        string[] arguments = ["fit", Folder.Write("t.csv", table), .. Split("--lambda 0.01,0.1,0.5,2 --fold-column fold --one-se --json")];
        var outcome = Run([.. arguments, "--out", Folder["page.html"]]);
        var curve = outcome.Json.GetProperty("curve").EnumerateArray().ToList();
        Assert.Equal(0.5, outcome["lambda"]);
        Assert.Equal([0.01, 0.1, 0.5, 2], curve.Select(point => point.GetProperty("lambda").GetDouble()));
        AssertClose(losses, curve.Select(point => point.GetProperty("loss").GetDouble()), 1e-4);
        Assert.Contains("Choosing the λ", File.ReadAllText(Folder["page.html"]));
    }

    /// <summary>One row is far on the wrong side. Unclipped, its loss of thousands would choose the smallest radius.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_confident_error_does_not_choose_the_radius(bool isMultinomial)
    {
        var random = new Random(2);
        double[][] rows = [.. Enumerable.Range(0, 400).Select(_ => random.Gaussians(2))];
        double[] y = [.. rows.Select(row => row[0] > 0 ? 1.0 : 0)];
        Array.ForEach(rows, row => row[1] = row[0] + row[1] / 1e3);
        (rows[0], y[0]) = ([-60, -60], 1);
        var a = DenseMatrix.FromRows(rows);
        LinearModel model = isMultinomial ? new Multinomial(a, y) : new Logistic(a, y);
        var options = new CrossValidationOptions { Radii = [0.1, 1, 10], Folds = 10 };
        var validation = CrossValidation.Run(model, radius => new L1Ball(radius), options);

        // On its own, that row would add 60 × radius / 400 to the mean. Clipped, it adds at most log(1e5) / 400.
        Assert.True(validation.Best.Radius >= 1);
        Assert.InRange(validation.Fits[1].Loss, 0.4, 0.45 + Math.Log(1e5) / 400);
    }

    [Fact]
    public void An_exposure_is_given_as_it_is_and_an_offset_as_its_logarithm()
    {
        Assert.Contains("--exposure years", FitTable("exposure.csv", "--loss poisson --offset years --lambda 0").Succeeded.Error);
        var fit = FitTable("exposure.csv", $"--exposure years --lambda 0 --json --save {Folder["model.json"]}");
        AssertClose([-1.79229, 1.15575], [fit["intercept"], .. fit.Weights], 1e-5);

        double expected = 10 * Math.Exp(-1.79229 + 1.15575);
        var predicted = Predict("a,years,claims\n1,10,3\n");
        Assert.Equal(expected, predicted.Predictions[0], 1e-3);
        Assert.Contains($"deviance: {Text(2 * (expected - 3 - 3 * Math.Log(expected / 3)))[..5]}", predicted.Error);
        Assert.Equal(
            expected,
            SavedModel.Load(Folder["model.json"]).Predict(new Dictionary<string, int> { ["a"] = 1, ["years"] = 10 }).Value,
            1e-3
        );
        Predict("a,years\n1,0\n").Refused(1, "exposure", "above 0");

        string logs =
            "a,t,claims\n" + string.Concat(RowsOf("exposure.csv").Select(row => $"{Text(row[0])},{Text(Math.Log(row[1]))},{row[2]}\n"));
        Assert.DoesNotContain("warning", Fit(logs, "--loss poisson --offset t").Succeeded.Error);
        Fit("a,t,y\n1,0,1\n2,1,2\n", "--exposure t").Refused(1, "line 2", "no exposure");
        Fit(logs, "--exposure t --loss huber").Refused(2, "--exposure");
    }

    [Fact]
    public void A_proportion_is_a_logistic_target()
    {
        var fit = FitTable("shares.csv", $"--loss logistic --weights trials --lambda 0 --json --save {Folder["model.json"]}");
        AssertClose([-0.07899, 1.14930], [fit["intercept"], .. fit.Weights], 2e-5);
        Assert.Equal(1 / (1 + Math.Exp(0.07899 - 1.14930)), Predict("dose\n1\n").Predictions[0], 1e-5);
        Assert.Contains("Held out   deviance", FitTable("shares.csv", "--loss logistic --weights trials").Out);
    }

    [Fact]
    public void A_quantile_model_is_judged_by_its_pinball_loss()
    {
        Save("x,y\n0,0\n1,1\n2,2\n3,3\n", "--loss quantile --quantile 0.75 --delta 1e-9 --lambda 0");
        Assert.Contains("pinball: 2 (", Predict("x,y\n1,5\n5,1\n").Error);
    }

    [Fact]
    public void The_summary_says_what_the_squared_loss_is_and_prints_an_idle_lambda_as_zero()
    {
        string summary = Fit(Clean + "2,2,0\n", "--radius 1000").Succeeded.Out;
        Assert.Contains("half the sum of squares", summary);
        Assert.Contains("(λ = 0)", summary);
    }

    [Fact]
    public void Time_order_says_that_it_takes_no_column() =>
        FitTable("steep.csv", "--time-order pickup").Refused(2, "--time-order takes no column", "pickup");

    [Fact]
    public void A_class_of_one_row_can_be_left_out()
    {
        string common = "x,y\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{Text(i % 3 + i % 7 / 3.0)},{"abc"[i % 3]}\n")),
            path = Folder.Write("rare.csv", common + "9,z\n");
        Run("fit", path).Refused(1, "--min-class-rows 2");
        var without = Run("fit", path, "--min-class-rows", "2", "--json");
        Assert.Contains("left out 1 row of 'z'", without.Error);
        Assert.Equal(Run("fit", Folder.Write("common.csv", common), "--json")["value"], without["value"], 1e-6);
    }

    [LinuxFact]
    public void A_model_does_not_replace_the_data_on_standard_input()
    {
        string path = Folder.Write("e.csv", Clean);
        var start = new ProcessStartInfo(
            "sh",
            ["-c", "dotnet \"$0\" fit - --radius 1 --save \"$1\" < \"$1\"", typeof(Tool).Assembly.Location, path]
        )
        {
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        Assert.Contains("would overwrite", process.StandardError.ReadToEnd());
        Assert.Equal(Clean, File.ReadAllText(path));
    }

    private static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);

    private static IEnumerable<double[]> RowsOf(string name) =>
        File.ReadLines(Paths.Case($"tables/{name}"))
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)));

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Only Linux tells which file standard input comes from.";
    }
}
