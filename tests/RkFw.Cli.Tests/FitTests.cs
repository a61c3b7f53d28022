using System.Text;
using RkFw.Schemes;

namespace RkFw.Cli.Tests;

public class FitTests : ToolTest
{
    private const string P = "1,0,2\n0,1,1\n";

    /// <summary>The optima are from restarted FISTA, to a relative gap of 1e-10, given to ten digits.</summary>
    [SharedTheory]
    [InlineData("diabetes.data --loss squared --radius 80 --standardize", 645839.3311, 1310504.562, 7)]
    [InlineData("heart_scale --loss logistic --radius 3 --no-intercept", 0.4082899431, 0.6931471806, 7)]
    [InlineData("heart_scale --loss logistic --radius 3", 0.4065632565, 0.6869615766, 7)]
    [InlineData("a1a --loss logistic --radius 8", 0.3571991239, 0.5580164812, 15)]
    [InlineData("madelon.csv --loss logistic --radius 1 --standardize", 0.6524794394, 0.6931471806, 35)]
    [InlineData("golub.csv --loss logistic --radius 2 --standardize", 0.2197340254, 0.6457101065, 16)]
    public void Real_files_reach_their_known_optima_within_the_gap_reported(string arguments, double optimum, double atZero, int nonZeros)
    {
        Outcome With(string more) => Run(["fit", Paths.Shared($"data/{Split(arguments)[0]}"), .. Split($"{arguments} {more} --json")[1..]]);
        var best = With("--tolerance 1e-9");
        Assert.Equal(("Converged", nonZeros), (best.Json.GetProperty("status").GetString(), best.Weights.Count(weight => weight != 0)));
        Assert.All([best, With("--method averaged --iterations 5000"), With("--method rk4 --iterations 5000")], fit =>
        {
            Assert.InRange(fit["value"] - optimum, -2e-10 * atZero, fit["gap"] + 2e-10 * atZero);
            Assert.InRange(fit["gap"], 0, 0.02 * atZero);
        });
    }

    [SharedFact]
    public void A_new_user_gets_83_percent_on_a1a_with_no_options()
    {
        Assert.Equal(0, Run("fit", Paths.Shared("data/a1a"), "--save", Folder["model.json"]).Code);
        var predicted = Run("predict", Folder["model.json"], Paths.Shared("data/a1a.t"));
        string[] rows = File.ReadAllLines(Paths.Shared("data/a1a.t"));
        int right = rows.Zip(predicted.Lines.Skip(1)).Count(pair => pair.First[0] == pair.Second[0]);
        Assert.InRange(right, 0.83 * rows.Length, rows.Length);
        Assert.Contains($"({right} of 30956 rows)", predicted.Error);
    }

    [Theory]
    [InlineData("l1", 2, 1.5, 0.5)]
    [InlineData("nonnegative", 9, 2, 1)]
    [InlineData("simplex", 5, 3, 2)]
    [InlineData("l2", 1, 0.894427, 0.447214)]
    public void Each_region_gives_the_projection_onto_it(string region, int radius, double first, double second) =>
        AssertClose([first, second], Fit(P, $"--radius {radius} --region {region} --no-intercept --json --tolerance 1e-12").Weights, 1e-5);

    [Fact]
    public void Every_tableau_is_a_method_and_not_converging_is_a_warning()
    {
        Assert.All(Catalogue.All, scheme =>
        {
            var fit = Fit(P, $"--radius 2 --no-intercept --json --iterations 3 --tolerance 0 --method {scheme.Certificate.Name}");
            Assert.Equal(1 + 3 * scheme.Certificate.Stages, fit["gradientCalls"]);
            Assert.StartsWith("warning: did not converge", fit.Error);
        });
    }

    /// <summary>The column's population deviation is 2, so a standardised weight of 1 is a weight of ½.</summary>
    [Fact]
    public void The_radius_bounds_standardised_weights_and_the_file_gets_its_own_units()
    {
        var fit = Fit("8,0\n12,100\n", "--radius 1 --standardize --json");
        AssertClose([0.5, 45], [.. fit.Weights, fit["intercept"]], 1e-12);
    }

    [Fact]
    public void Huber_shrugs_off_an_outlier() =>
        Assert.Equal(
            2,
            Fit(
                string.Concat(Enumerable.Range(0, 30).Select(i => $"{i},{(i == 28 ? 5000 : 2 * i)}\n")),
                "--loss huber --delta 0.1"
            ).Weights[0],
            0.01
        );

    [Fact]
    public void With_no_radius_the_planted_features_come_first_and_names_stay_text()
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, 80)
            .Select(_ => random.Gaussians(4))
            .Select(x => FormattableString.Invariant($"{x[0]},{x[1]},{x[2]},{x[3]},{x[1] - 4 * x[3] + 0.1 * random.Gaussian()}\n"));
        byte[] data = Encoding.UTF8.GetBytes("a,<script>x</script>,c,[red]\u001b[2J,y\n" + string.Concat(rows));
        var fit = Pipe(data, ["fit", "-", "--out", Folder["page.html"]]);

        Assert.Equal(
            ["[red] [2J", "<script>x</script>"],
            fit.Lines.SkipWhile(line => !line.StartsWith("feature", StringComparison.Ordinal))
                .Skip(1)
                .Take(2)
                .Select(line => line.Split("  ")[0])
        );
        Assert.Contains("&lt;script&gt;x", File.ReadAllText(Folder["page.html"]));
        Assert.DoesNotContain("<script", File.ReadAllText(Folder["page.html"]));
        Assert.Equal(fit.Out, Pipe(data, ["fit", "-"]).Out);
    }

    [Fact]
    public void An_interrupted_fit_returns_the_best_point_so_far()
    {
        using var interrupt = new CancellationTokenSource();
        var options = new FitOptions
        {
            Intercept = false,
            Radius = 1,
            Method = new Vanilla(),
            Stop = interrupt.Token,
        };
        var problem = Table.Read(new MemoryStream("1,0.1\n"u8.ToArray()), "test").Prepare(options: options);

        // Vanilla's first step overshoots from 0 to 2/3, and the interrupt comes with it.
        var fit = new Fitter(problem, default).In(new Tripwire(1, interrupt), 1);
        Assert.Equal((Status.Stopped, 1, 0), (fit.Status, fit.Iterations, fit.Solution.X[0]));
        Assert.Contains("interrupted", new TableFit(problem, fit).Notes[^1].Message);
    }

    [Theory]
    [InlineData("fit nothing.csv", 1, "nothing.csv: there is no such file")]
    [InlineData("fit - --radius -1", 2, "--radius takes")]
    [InlineData("fit - --radius 0,5", 2, "--radius takes")]
    [InlineData("fit - --radius", 2, "--radius")]
    [InlineData("fit - --radios 1", 2, "'--radios'")]
    [InlineData("fit --radios", 2, "'--radios'")]
    [InlineData("fit - --method rk9", 2, "cash-karp")]
    [InlineData("fit - --loss hinge", 2, "logistic")]
    [InlineData("fit - --target price", 1, "'a', 'b', 'y'")]
    [InlineData("fit - --target 0", 1, "from 1 to 3")]
    [InlineData("fit - --radius 1 --out page.html", 2, "cross-validation")]
    [InlineData("fit - --save no/such/model.json", 1, "folder does not exist")]
    [InlineData("compare -", 2, "--radius")]
    [InlineData("fly", 2, "'fly'")]
    public void Bad_arguments_get_one_message(string arguments, int code, string words) =>
        Pipe(Encoding.UTF8.GetBytes(Clean), Split(arguments)).Refused(code, words);

    [Fact]
    public void Saving_over_the_data_is_refused()
    {
        string data = Folder.Write("data.csv", Clean);
        Run("fit", data, "--save", data).Refused(2, "overwrite");
        Assert.Equal(Clean, File.ReadAllText(data));
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("fit --help")]
    [InlineData("compare -h")]
    public void Help_has_examples_and_exit_codes(string arguments) =>
        Assert.Matches(@"(?s)Examples:\s+rkfw .*Exit codes", Run(Split(arguments)).Succeeded.Out);

    private sealed class Tripwire(double radius, CancellationTokenSource interrupt) : IRegion
    {
        public void Minimize(ReadOnlySpan<double> gradient, Atom atom)
        {
            // A user's region starts at its atom for a gradient of ones, which here is 0.
            atom.Add(0, gradient[0] < 0 ? radius : 0);
            if (gradient[0] is > 0.5 and < 0.6)
                interrupt.Cancel();
        }
    }
}
