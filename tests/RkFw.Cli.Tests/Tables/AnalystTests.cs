using System.Globalization;
using System.Text;

namespace RkFw.Cli.Tests;

/// <summary>What a fit and a prediction tell of themselves, to a program and to a person.</summary>
public class AnalystTests : ToolTest
{
    [Theory]
    [InlineData(LossKind.Squared)]
    [InlineData(LossKind.Logistic)]
    [InlineData(LossKind.Poisson)]
    public void Held_out_quality_is_that_of_refitting_without_each_fold(LossKind loss)
    {
        var random = new Random(3);
        Row[] rows = [.. Enumerable.Range(0, 90).Select(i => Row.Draw(random, i % 3, loss))];
        var options = new FitOptions { Loss = loss, Tolerance = 1e-12 };
        var fit = Table.From(rows).Fit("Y", options with { FoldColumn = "Fold" });

        (Row Row, double Value)[] HeldOut(double radius) =>
            [
                .. from fold in Enumerable.Range(0, 3)
                let model = Table
                    .From(rows.Where(row => row.Fold != fold))
                    .Fit("Y", options with { Ignore = ["Fold"], Radius = radius })
                    .Model
                from row in rows.Where(row => row.Fold == fold)
                select (row, model.Predict(new Dictionary<string, double> { ["A"] = row.A, ["B"] = row.B }).Value),
            ];

        double Figure(string name, (Row Row, double Value)[] all) =>
            name switch
            {
                "RMSE" => Math.Sqrt(all.Average(each => Math.Pow(each.Value - each.Row.Y, 2))),
                "R2" => 1 - Math.Pow(Figure("RMSE", all) / Figure("RMSE", HeldOut(0)), 2),
                "accuracy" => all.Average(each => each.Value > 0.5 == (each.Row.Y == 1) ? 1.0 : 0),
                "deviance" => 2
                    * all.Average(each => (each.Row.Y > 0 ? each.Row.Y * Math.Log(each.Row.Y / each.Value) : 0) - each.Row.Y + each.Value),
                _ => (
                    from high in all
                    from low in all
                    where high.Row.Y > low.Row.Y && high.Row.Fold == low.Row.Fold
                    select (1 + Math.Sign(high.Value - low.Value)) / 2.0
                ).Average(),
            };

        Assert.NotEmpty(fit.HeldOut);
        Assert.All(fit.HeldOut, measure =>
            AssertClose(
                [Figure(measure.Name, HeldOut(fit.Radius)), Figure(measure.Name, HeldOut(0))],
                [measure.Value, measure.Baseline.Value],
                1e-4
            )
        );
    }

    [Fact]
    public void The_tool_prints_held_out_quality_and_the_columns()
    {
        string printed = Run("fit", Paths.Case("tables/units.csv"), "--columns").Succeeded.Out;
        Assert.Matches(@"Held out +RMSE 0\.\d+, R² 0\.99\d; with no features, RMSE \d+\.\d+, R² 0\.000", printed);
        Assert.Matches(@"x +number +0 +in 'kg'\s+c +category +0 +3 levels: 'a', 'b', 'c'\s+y +target", printed);
    }

    [Fact]
    public void Kept_columns_go_with_every_record_as_text()
    {
        Save(Clean);
        var predicted = Predict("id,a,b\n007,1,1\n\"=A1,B1\",NA,0\n9400111899223344551,2,0\n", "--keep id --drop-missing");
        Assert.Equal(["id", "007", "\"'=A1,B1\"", "9400111899223344551"], predicted.Lines.Select(line => line[..line.LastIndexOf(',')]));
        Assert.EndsWith(",NA", predicted.Lines[2]);
        Predict("a,b\n1,1\n", "--keep id").Refused(1, "--keep", "'id'");
    }

    [Theory]
    [InlineData("n", 1, 1, "a row number")]
    [InlineData("customerId", 300, 7, "an id")]
    [InlineData("account", 40_000_000, 1237, "an id")]
    [InlineData("zip", 10_001, 211, "a postal code")]
    [InlineData("year", 1990, 1, "")]
    [InlineData("paid", 300, 7, "")]
    public void A_column_that_is_no_quantity_gets_a_warning(string name, int first, int step, string said)
    {
        var problem = Text($"{name},y\n" + string.Concat(Enumerable.Range(0, 20).Select(i => $"{first + i * step},{i % 7}.5\n"))).Prepare();
        var warning = problem.Notes.SingleOrDefault(note => note.Kind == NoteKind.Identifier);
        Assert.Equal(said != "", warning?.Message.Contains($"'{name}' looks like {said}") ?? false);
    }

    [Fact]
    public void An_error_is_data_and_names_no_flag()
    {
        var problem = Assert.Single(Assert.Throws<TableException>(() => Text(Clean.Replace("6.9", "12.5x")).Fit()).Problems);
        Assert.Equal(("test.csv", 4), (problem.Source, problem.Line));
        Assert.Equal(["a"], problem.Columns);
        Assert.Equal(["ReadOptions.Missing", "FitOptions.Categorical", "FitOptions.Ignore"], problem.Settings);
        Assert.DoesNotContain("--", problem.Message);
    }

    [Fact]
    public void Every_setting_that_a_note_can_advise_is_a_flag_of_the_tool()
    {
        string help = Run("fit", "--help").Out + Run("predict", "--help").Out;
        var settings = typeof(Setting).GetFields().SelectMany(field => new Note(NoteKind.Error, (string)field.GetValue(null)).Settings);
        Assert.All(settings, setting => Assert.Matches($@"  {Spelling.Flag(setting).Split(' ')[0]}\s", help));
    }

    [Fact]
    public void Messages_do_not_depend_on_the_culture()
    {
        CultureInfo.CurrentCulture = new("de-DE");
        Assert.Contains("100,000 levels", Limits.TooManyLevels("c"));
    }

    [Fact]
    public void Progress_is_reported_and_the_work_can_be_cancelled()
    {
        var table = Table.Read(Paths.Case("tables/order.csv"));
        List<TableStage> stages = [];
        table.Fit(options: new() { Progress = new Relay(stages.Add) });
        Assert.Equal(Enum.GetValues<TableStage>(), stages.Distinct());

        foreach (var stage in Enum.GetValues<TableStage>())
        {
            using var source = new CancellationTokenSource();
            var options = new FitOptions
            {
                Progress = new Relay(now =>
                {
                    if (now == stage)
                        source.Cancel();
                }),
            };
            Assert.ThrowsAny<OperationCanceledException>(() => table.Fit(null, options, source.Token));
        }
    }

    private static Table Text(string text) => Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "test.csv");

    private sealed record Row(double A, double B, int Fold, double Y)
    {
        public static Row Draw(Random random, int fold, LossKind loss)
        {
            double a = random.Gaussian(),
                b = random.Gaussian(),
                score = a - 0.5 * b + 0.7 * random.Gaussian() + 0.3;
            return new(
                a,
                b,
                fold,
                loss switch
                {
                    LossKind.Logistic => score > 0 ? 1 : 0,
                    LossKind.Poisson => Math.Floor(Math.Exp(score)),
                    _ => 100 + score,
                }
            );
        }
    }

    private sealed class Relay(Action<TableStage> report) : IProgress<TableProgress>
    {
        public void Report(TableProgress value) => report(value.Stage);
    }
}
