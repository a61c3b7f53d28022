using System.Globalization;

namespace RkFw.Cli.Tests;

/// <summary>The files of tests/cases/tables. In most of them y is 3x, plus 10, 20 or 30 for the level of c, plus a little noise.</summary>
public class CaseTests : ToolTest
{
    [Fact]
    public void Predict_replays_the_decimal_mark()
    {
        FitCase("thousands.csv", "--decimal comma");
        AssertClose([30, 36], PredictCase("thousands_new.csv").Predictions, 0.1);
    }

    [Theory]
    [InlineData("sentinel.csv")]
    [InlineData("sentinel_float.csv")]
    public void Predict_replays_what_is_missing(string file)
    {
        double mean = Column(file, 0).Where(x => x != -999).Average();
        var fit = FitCase(file, "--missing -999");
        Assert.Equal(3, fit.Weights[0], 1e-6);
        AssertClose([fit["intercept"] + 30, fit["intercept"] + 3 * mean], PredictCase("sentinel_new.csv").Predictions, 1e-5);
    }

    [Fact]
    public void A_first_record_with_gaps_is_no_title()
    {
        FitCase("order.csv");
        AssertClose([3 * Column("order.csv", 0).Average() + 10, 40], PredictCase("first_row_gap.csv").Predictions, 0.1);
        Assert.Equal(3, Prepare("first_null.parquet").Rows);
    }

    [Fact]
    public void A_blank_line_in_one_column_is_a_record()
    {
        FitCase("single.csv");
        string[] lines = PredictCase("single_new.csv").Lines;
        Assert.Equal(4, lines.Length);
        AssertClose([3, 9], [Number(lines[1]), Number(lines[3])], 1e-6);
    }

    [Theory]
    [InlineData("average_rows.csv", 120, "rating year x y")]
    [InlineData("numeric_header.csv", 120, "400 410 420 430")]
    [InlineData("title_year.csv", 30, "x z w y")]
    public void The_header_and_all_the_rows_are_found(string file, int rows, string names)
    {
        var problem = Prepare(file);
        Assert.Equal((rows, names), (problem.Rows, string.Join(' ', problem.Columns.Select(column => column.Name))));
    }

    [SharedFact]
    public void Titles_above_and_notes_below_a_sheet_are_left_out()
    {
        var problem = Table.Read(Paths.Shared("data/tables/deaths.xlsx")).Prepare("Age");
        Assert.Equal(10, problem.Rows);
        Assert.Equal(16, Assert.Single(problem.Notes, note => note.Kind == NoteKind.RowsLeftOut).Line);
    }

    [Theory]
    [InlineData("versions.csv", "c", "3.1 3.10 3.9")]
    [InlineData("long_codes.csv", "c", "9400111899223344551 9400111899223344552 9400111899223344553")]
    public void A_declared_category_keeps_its_spelling(string file, string column, string levels)
    {
        Assert.Equal(levels, LevelsOf(Prepare(file, options: new() { Categorical = [column] }), column));
        FitCase(file, $"--categorical {column}");
        AssertClose(Column(file, 2), PredictCase(file).Predictions, 0.5);
    }

    [Theory]
    [InlineData("string_codes.parquet", "store", "00501 02134 10001")]
    [InlineData("nominal-01.arff", "b", "1.1 1.10 2")]
    [InlineData("nominal-NA.arff", "b", "EU NA null")]
    [InlineData("comment-nominal.arff", "b", "p q r")]
    [InlineData("tabs-quoted-comma.arff", "b", "p,1 q r")]
    [InlineData("merged.xlsx", "group", "a b c")]
    [InlineData("bool_v2.parquet", "member", "false true")]
    public void A_typed_file_gives_the_levels_that_it_holds(string file, string column, string levels) =>
        Assert.Equal(levels, LevelsOf(Prepare(file, "y"), column));

    [Fact]
    public void An_accountants_brackets_are_a_minus_sign() =>
        Assert.Equal([10.19, 12.5, -8.14], FirstFeature(Prepare("accounting.csv"))[..3]);

    [Fact]
    public void Dashes_are_missing_and_units_are_dropped()
    {
        TableProblem dashes = Prepare("dash_gaps.csv"),
            units = Prepare("units.csv");
        Assert.Equal((ColumnRole.Number, 77), (dashes.Columns[0].Role, dashes.Columns[0].Missing));
        Assert.Contains(dashes.Notes, note => note.Message.Contains("'-'"));
        Assert.Equal([10, 12, 8], FirstFeature(units)[..3]);
        Assert.Contains(units.Notes, note => note is { Kind: NoteKind.Numbers, Columns: ["x"] });
    }

    [Fact]
    public void Mixed_units_are_named_and_never_fitted_or_predicted()
    {
        string data = File.ReadAllText(Case("units.csv"));
        Assert.Contains("left out 'x' (mixed units", Fit(data.Replace("12 kg", "26 lb")).Succeeded.Error);
        FitCase("units.csv");
        Assert.Equal(Predict("x,c\n10,a\n").Predictions, Predict("x,c\n10kg,a\n").Predictions);
        Predict("x,c\n22 lb,a\n").Refused(1, "line 2", "'22 lb'", "'kg'");
    }

    [Fact]
    public void A_few_amounts_that_repeat_are_levels()
    {
        string[] styles = ["1Story", "2Story", "1Story", "2Story", "1Story", "2Story", "1.5Fin", "2.5Fin", "1.5Unf", "SLvl"];
        var fit = Fit("style,y\n" + string.Concat(Enumerable.Range(0, 50).Select(i => $"{styles[i % 10]},{i * i}\n")));
        Assert.Equal(6, fit.Weights.Length);
    }

    [Fact]
    public void One_word_among_few_numbers_makes_a_category()
    {
        var fit = Fit("engine,y\nturbine,9\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{4 + i % 3 * 2},{i}\n")));
        Assert.Equal(4, fit.Weights.Length);
        Assert.Contains("'turbine'", fit.Error);
    }

    [Fact]
    public void Booleans_of_version_2_pages_are_read_as_those_of_version_1()
    {
        double[] weights = FitCase("bool_nulls_v2.parquet").Weights;
        Assert.Equal(FitCase("bool_nulls_v1.parquet").Weights, weights);
        Assert.Equal(20, weights[2] - weights[1], 1e-3);
    }

    [Theory]
    [InlineData("float16.parquet", "h", ColumnRole.Number)]
    [InlineData("durations.xlsx", "b", ColumnRole.Number)]
    [InlineData("time64.parquet", "at", ColumnRole.LeftOut)]
    [InlineData("date-compact.arff", "b", ColumnRole.LeftOut)]
    public void A_column_is_what_its_type_says(string file, string name, ColumnRole role) =>
        Assert.Equal(role, Prepare(file).Columns.Single(column => column.Name == name).Role);

    [Fact]
    public void A_sheets_errors_are_named() =>
        Assert.Contains("took '#DIV/0!', '#REF!', '#VALUE!' in 'b' for missing", FitCase("errors.xlsx").Error);

    [Fact]
    public void The_weights_of_arff_rows_are_used()
    {
        string[] rows = [.. File.ReadLines(Case("weights-dense.arff")).Skip(5).Select(line => line.Replace("{", "").Replace("}", ""))];
        var asColumn = Fit("a,b,y,w\n" + string.Join('\n', rows), "--radius 500 --json --tolerance 1e-12 --weights w --target y");
        Assert.Equal(asColumn["value"], FitCase("weights-dense.arff")["value"], 1e-9);

        // Every other row is spoilt, and has the weight 0.
        Assert.Equal(30, Prepare("weights-sparse.arff").Rows);
        Assert.Equal(2, FitCase("weights-sparse.arff").Weights[0], 0.02);
    }

    [Theory]
    [InlineData("sparse-cut.arff", "line 65")]
    [InlineData("pad-between.csv.gz", "gzip")]
    public void A_file_that_cannot_be_read_to_its_end_is_refused(string file, string said) => Run("fit", Case(file)).Refused(1, said);

    [SharedTheory]
    [InlineData("penguins.csv", "body_mass_g", 342, 6)]
    [InlineData("titanic.csv", "survived", 891, 14)]
    [InlineData("mpg.csv", "mpg", 398, 7)]
    [InlineData("iris.csv", "species", 150, 4)]
    [InlineData("iris3.libsvm", "", 150, 4)]
    [InlineData("insurance.csv", "charges", 1338, 6)]
    [InlineData("wisc_bc_data.csv", "diagnosis", 569, 31)]
    [InlineData("Credit.csv", "Balance", 400, 10)]
    [InlineData("Default.xlsx", "default", 10000, 3)]
    [InlineData("telco.csv", "Churn", 7043, 19)]
    [InlineData("ames.csv", "SalePrice", 2930, 81)]
    [InlineData("adult.data", "15", 32561, 14)]
    [InlineData("cpu.arff", "class", 209, 6)]
    [InlineData("beers.csv", "abv", 2348, 11)]
    [InlineData("usedcars.xlsx", "Price", 6019, 10)]
    [InlineData("soybean.arff", "class", 683, 35)]
    [InlineData("letter.arff", "class", 20000, 16)]
    [InlineData("deaths.xlsx", "Age", 10, 2)]
    public void A_public_table_needs_only_its_target(string file, string target, int rows, int columns)
    {
        var problem = Table.Read(Paths.Shared($"data/tables/{file}")).Prepare(target == "" ? null : target);
        Assert.Equal(
            (rows, columns),
            (problem.Rows, problem.Columns.Count(column => column.Role is ColumnRole.Number or ColumnRole.Category))
        );
    }

    private static string Case(string file) => Paths.Case($"tables/{file}");

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double[] Column(string file, int place) =>
        [.. File.ReadLines(Case(file)).Skip(1).Select(line => Number(line.Split(',')[place]))];

    private static TableProblem Prepare(string file, string target = null, FitOptions options = null) =>
        Table.Read(Case(file)).Prepare(target, options);

    private static string LevelsOf(TableProblem problem, string name) =>
        string.Join(' ', problem.Columns.Single(column => column.Name == name).Levels);

    private static double[] FirstFeature(TableProblem problem) =>
        new Coefficients([.. problem.Features.Select((_, j) => j == 0 ? 1.0 : 0)], 0).Predict(problem.Matrix);

    private Outcome FitCase(string file, string options = "") =>
        Run(["fit", Case(file), "--save", Folder["model.json"], .. Split($"--radius 500 --json --tolerance 1e-12 {options}")]).Succeeded;

    private Outcome PredictCase(string file) => Run("predict", Folder["model.json"], Case(file));
}
