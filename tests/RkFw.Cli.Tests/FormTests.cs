using System.Globalization;
using System.Text.Json;

namespace RkFw.Cli.Tests;

/// <summary>Penalties, limits, groups and the losses on <see cref="RowLoss"/>, beside other solvers.</summary>
public class FormTests : ToolTest
{
    private static readonly string Data = Paths.Case("glmnet/data.csv");

    private static readonly Dictionary<string, double[]> Expected = File.ReadLines(Paths.Case("glmnet/lambda.txt"))
        .Concat(File.ReadLines(Paths.Case("glmnet/others.txt")))
        .Select(line => line.Split(';'))
        .ToDictionary(
            parts => parts[0],
            parts => Array.ConvertAll(Split(parts[1]), number => double.Parse(number, CultureInfo.InvariantCulture))
        );

    public static TheoryData<string> Fits => [.. Expected.Keys];

    [Theory]
    [MemberData(nameof(Fits))]
    public void A_lambda_and_its_radius_give_the_other_solvers_weights(string flags)
    {
        var penalised = FitData($"{flags} --tolerance 1e-10");
        Assert.Equal("Converged", penalised.Json.GetProperty("status").GetString());
        AssertClose(Expected[flags], Coefficients(penalised), 1e-5);
        if (penalised["lambda"] == 0)
            return;

        string[] words = Split(flags);
        int at = Array.IndexOf(words, "--lambda");
        var bounded = FitData(
            $"{string.Join(' ', [.. words[..at], .. words[(at + 2)..]])} --radius {penalised.Json.GetProperty("radius")} --tolerance 1e-10"
        );
        AssertClose(Expected[flags], Coefficients(bounded), 1e-5);
        Assert.Equal(penalised["lambda"], bounded["lambda"], 1e-6);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--lambda 0.01")]
    [InlineData("--radius 3")]
    public void Limits_hold_in_the_files_units(string size)
    {
        double[] weights = FitData($"--target y --standardize --upper a=0.3 --lower c=0.25 --lower e=-0.1 --upper 5=-0.1 {size}").Weights;
        AssertClose([0.3, 0.25, -0.1], [weights[0], weights[2], weights[4]], 1e-12);
        Assert.True(weights[0] <= 0.3 && weights[2] >= 0.25 && weights[4] == -0.1);
    }

    [Fact]
    public void A_limit_names_a_category_or_one_level()
    {
        double[] weights = FitData("--target y --categorical class --lambda 10 --lower class=q=0.7 --lower class=0.5").Weights;
        AssertClose([0.5, 0.7, 0.5], weights[6..], 1e-12);
    }

    [Theory]
    [InlineData("--lower z=0", "--lower", "'z'")]
    [InlineData("--lower a=1 --upper a=0.5", "'a'", "0.5")]
    [InlineData("--upper a=-1 --region nonnegative", "'a'")]
    [InlineData("--lower a", "--lower", "age=0")]
    [InlineData("--lower a=0 --lower a=1", "twice")]
    [InlineData("--lower a=0 --free a", "--free")]
    [InlineData("--lower a=0 --region group", "--region")]
    [InlineData("--penalty-factor a=0", "--free")]
    [InlineData("--lambda 1 --radius 1", "--lambda", "--radius")]
    [InlineData("--lambda 1 --folds 3", "--folds")]
    [InlineData("--lambda 1 --method rk4", "compact")]
    [InlineData("--loss tweedie --power 2", "--power")]
    [InlineData("--quantile 0.9", "--loss quantile")]
    public void Flags_that_make_no_sense_are_a_usage_error(string flags, params string[] said) =>
        FitData($"--target y {flags}").Refused(2, said);

    [Fact]
    public void A_radius_too_small_for_the_limits_says_what_they_need() =>
        FitData("--target y --lower a=2 --radius 1").Refused(1, "radius of 2");

    [Fact]
    public void Cross_validated_groups_are_kept_or_dropped_whole()
    {
        var fit = Table
            .Read(Data)
            .Fit(
                "y",
                new()
                {
                    Region = RegionKind.Group,
                    Categorical = ["w"],
                    Ignore = ["yes", "count", "offset"],
                    Standardize = true,
                }
            );
        var counts = fit
            .Validation.Fits.Select(point =>
                (Class: point.Solution.X[6..9].Count(x => x != 0), W: point.Solution.X[9..].Count(x => x != 0))
            )
            .ToList();
        Assert.Equal([0, 3], counts.Select(count => count.Class).Distinct());
        Assert.Equal([0, 4], counts.Select(count => count.W).Distinct());
        double[] lambdas = [.. fit.Validation.Fits.Select(point => Math.Round(fit.Problem.LambdaOf(point.Solution).Value, 6))];
        Assert.Equal(lambdas.OrderDescending(), lambdas);
    }

    [Theory]
    [InlineData("--target w --loss gamma", true)]
    [InlineData("--target count --loss tweedie", true)]
    [InlineData("--target y --loss quantile --quantile 0.9", false)]
    public void A_new_loss_is_cross_validated_saved_and_predicted(string flags, bool hasLogLink)
    {
        var fit = FitData($"{flags} --save {Folder["model.json"]}");
        double[] row = [1, 2, 0, -1, 0.5, 0];
        double score = fit["intercept"] + Dot(fit.Weights, row);
        Assert.Equal(hasLogLink ? Math.Exp(score) : score, Assert.Single(Predict("a,b,c,d,e,f\n1,2,0,-1,0.5,0\n").Predictions), 1e-12);
        Assert.Single(fit.Json.GetProperty("heldOut").EnumerateObject());
    }

    [Fact]
    public void A_target_that_the_loss_cannot_take_is_named_by_its_line()
    {
        Fit("x,y\n1,2\n2,0\n3,1\n", "--loss gamma").Refused(1, "line 3", "--loss tweedie");
        Fit("x,y\n1,2\n2,0\n3,-1\n", "--loss tweedie").Refused(1, "line 4", "negative");
    }

    private static Outcome FitData(string flags) =>
        Run([
            "fit",
            Data,
            "--json",
            "--ignore",
            string.Join(',', Split("y yes class count w offset").Except(Split(flags))),
            .. Split(flags),
        ]);

    private static double[] Coefficients(Outcome fit) =>
        [.. Numbers(fit.Json.GetProperty("intercept")), .. Numbers(fit.Json.GetProperty("weights"))];

    private static IEnumerable<double> Numbers(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Numbers) : [json.GetDouble()];
}
