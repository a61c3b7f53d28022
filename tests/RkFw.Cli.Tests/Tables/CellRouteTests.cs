using System.Data;
using System.Dynamic;
using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.ML;
using Microsoft.ML.Data;
using static RkFw.Testing.Numbers;

namespace RkFw.Cli.Tests;

/// <summary>A cell keeps its type and its unit, and means the same to a table and to a saved model.</summary>
public class CellRouteTests : ToolTest
{
    private static readonly FitOptions Unpenalised = new() { Lambda = 0, Tolerance = 1e-12 };

    [Fact]
    public void A_duration_keeps_its_unit_between_files_and_types()
    {
        var model = Case("wait_ns.parquet").Fit(options: Unpenalised).Model;
        Assert.Equal(20, Case("wait_us.parquet").Predict(model).Rows[0].Value, 1e-6);

        var waits = Enumerable.Range(1, 9).Select(i => new { wait = TimeSpan.FromMinutes(i), cost = 3.0 * i });
        var byMinute = Table.From(waits).Fit("cost", Unpenalised).Model;
        Assert.Equal(30, PredictBothWays(byMinute, "wait", TimeSpan.FromMinutes(10)), 1e-6);
        Assert.Equal(
            PredictBothWays(model, model.Columns[0], 4e9),
            PredictBothWays(model, model.Columns[0], TimeSpan.FromSeconds(4)),
            1e-9
        );
    }

    [Fact]
    public void A_page_whose_checksum_fails_is_refused() => FitTable("bad_checksum.parquet", "--lambda 0").Refused(1, "checksum");

    [Fact]
    public void Long_codes_keep_all_their_digits()
    {
        var shops = new FitOptions { Categorical = ["shop"] };
        Assert.Equal(3, Case("long_ids.parquet").Prepare(options: shops).Columns.Single(column => column.Name == "shop").Levels.Count);

        using var table = new DataTable();
        table.Columns.Add("shop", typeof(decimal));
        table.Columns.Add("y", typeof(double));
        for (int i = 0; i < 9; i++)
            table.Rows.Add(12345678901234567890m + i % 3, i % 3);
        var model = Table.From(table.CreateDataReader()).Fit("y", Unpenalised with { Categorical = ["shop"] }).Model;
        Assert.Equal(2, PredictBothWays(model, "shop", 12345678901234567892m), 1e-6);
    }

    [Fact]
    public void Suffixes_multiply_unless_one_stands_alone()
    {
        var fit = Case("suffixes.csv").Fit(options: Unpenalised);
        Assert.Contains(fit.Notes, note => note.Message.Contains("millions"));
        Assert.Equal(8.37, PredictBothWays(fit.Model, "funding", "$537K"), 1e-6);
        Assert.Equal(20003, PredictBothWays(fit.Model, "funding", "$2bn"), 1e-3);

        var molar = Fit("c,y\n0.5M,1\n1M,2\n1.5M,3\n2M,4\n2.5M,5\n4M,8\n");
        Assert.Contains("in 'M'", molar.Error);
        Assert.Equal(2, molar.Weights[0], 1e-6);
    }

    [Fact]
    public void Prices_that_are_typed_as_text_are_numbers()
    {
        Assert.All(Case("text_prices.parquet").Prepare().Columns.SkipLast(1), column => Assert.Equal(ColumnRole.Number, column.Role));
        var rows = Enumerable.Range(0, 30).Select(i => new { price = $"${i}.50", y = 2.0 * i + 1 });
        Assert.Equal(2469, PredictBothWays(Table.From(rows).Fit("y", Unpenalised).Model, "price", "$1,234.50"), 1e-6);
        var euros = Enumerable.Range(0, 30).Select(i => new { price = $"{i},50 €", y = 2.0 * i + 1 });
        Assert.Equal(25, PredictBothWays(Table.From(euros).Fit("y", Unpenalised).Model, "price", "12,50 €"), 1e-6);
    }

    [Fact]
    public void NA_among_levels_is_noted_and_can_be_kept()
    {
        Assert.Contains("--not-missing NA", FitTable("continents.csv", "--lambda 0").Succeeded.Error);
        Assert.DoesNotContain(
            "for missing",
            FitTable("continents.csv", $"--lambda 0 --not-missing NA --save {Folder["model.json"]}").Succeeded.Error
        );
        AssertClose([31, 1], Predict("continent,size\nNA,1\n,1\n").Predictions, 1e-4);
        var row = new Dictionary<string, string> { ["continent"] = "NA", ["size"] = "1" };
        Assert.Equal(31, SavedModel.Load(Folder["model.json"]).Predict(row).Value, 1e-4);
    }

    [Fact]
    public void A_no_break_space_makes_no_other_level()
    {
        var fit = Case("nbsp.csv").Fit(options: Unpenalised with { Ignore = ["size"] });
        Assert.Equal(["Boston", "New York"], fit.Problem.Columns[0].Levels);
        Assert.Equal(PredictBothWays(fit.Model, "city", "New York"), PredictBothWays(fit.Model, "city", "New\u00A0York"));
    }

    [Fact]
    public void A_nominal_attribute_that_names_the_rows_is_left_out() =>
        Assert.Equal(ColumnRole.LeftOut, Case("id_nominal.arff").Prepare().Columns[0].Role);

    [Theory]
    [InlineData("false", "2020-01-01")]
    [InlineData("1", "2024-01-02")]
    [InlineData("true", "2024-01-02")]
    public void A_workbook_has_its_own_epoch(string flag, string day)
    {
        Save("x,y\n1,2\n2,4\n3,6\n");
        string path = Workbook("http://schemas.openxmlformats.org/spreadsheetml/2006/main", flag);
        Assert.StartsWith(day, Run("predict", Folder["model.json"], path, "--keep", "day").Lines[1]);
    }

    [Fact]
    public void A_strict_workbook_is_refused_by_name() =>
        Run("fit", Workbook("http://purl.oclc.org/ooxml/spreadsheetml/main", "false")).Refused(1, "Strict Open XML");

    [Theory]
    [InlineData("name,x,y\na,1,2\nb,2,4\nc,3,6\nd,5,10\nTotal,11,22\n", "2 4 6 10 NA", "line 6")]
    [InlineData("name,x,y\na,1,2\nb,2,4\nc,3,6\nd,5,10\n,11,22\n,,\n", "2 4 6 10 NA NA", "line 6")]
    [InlineData("name,x,y\n,kg,EUR\na,1,2\nb,2,4\nc,3,6\n", "NA 2 4 6", "line 2")]
    public void A_row_that_a_fit_would_skip_gets_NA(string table, string expected, string line)
    {
        Save("x,y\n1,2\n2,4\n3,6\n");
        var outcome = Predict(table);
        Assert.Equal(
            expected,
            string.Join(' ', outcome.Lines[1..].Select(cell => cell == "NA" ? cell : $"{Math.Round(JsonElement.Parse(cell).GetDouble())}"))
        );
        Assert.Contains($"gave NA for {line}", outcome.Error);
    }

    [Fact]
    public void Dictionaries_and_dynamic_records_give_the_model_of_a_file()
    {
        const string Json = """[{"a":1.5,"b":-2,"y":10},{"a":0.25,"b":1,"y":-1.5},{"a":6.9,"b":0.5,"y":13.3},{"a":-3,"b":4,"y":-17}]""";
        var numbers = JsonSerializer.Deserialize<List<Dictionary<string, double>>>(Json);
        Table[] tables =
        [
            Table.From(numbers),
            Table.From(numbers.Select(row => row.ToDictionary(cell => cell.Key, cell => JsonSerializer.Serialize(cell.Value)))),
            Table.From(JsonSerializer.Deserialize<List<Dictionary<string, object>>>(Json)),
            Table.From(JsonSerializer.Deserialize<List<Dictionary<string, JsonElement>>>(Json)),
            Table.From(JsonSerializer.Deserialize<List<ExpandoObject>>(Json).ToList<dynamic>()),
            Table.From(JsonElement.Parse(Json).EnumerateArray()),
            Table.From(JsonNode.Parse(Json).AsArray()),
            Table.From(
                numbers
                    .Select(row => new
                    {
                        a = row["a"],
                        b = row["b"],
                        y = row["y"],
                    })
                    .ToList<dynamic>()
            ),
        ];
        Assert.All(tables, table => AssertClose([2, -3], table.Fit("y", Unpenalised).Weights(), 1e-6));
    }

    [Fact]
    public void A_key_column_is_a_category()
    {
        var keys = new Microsoft.Data.Analysis.DataFrame(
            new Microsoft.Data.Analysis.UInt32DataFrameColumn("shop", Enumerable.Range(0, 12).Select(i => (uint)(1 + i % 3))),
            new Microsoft.Data.Analysis.DoubleDataFrameColumn("y", Enumerable.Range(0, 12).Select(i => i % 3 == 1 ? 5.0 : 0))
        );
        var fit = Table.From(new WithKey(keys)).Fit("y", Unpenalised);
        Assert.Equal(["1", "2", "3"], fit.Problem.Columns[0].Levels);
        Assert.Equal(5, PredictBothWays(fit.Model, "shop", 2u), 1e-6);
        Assert.Equal(
            ["1", "2", "3"],
            Table.From(Enumerable.Range(0, 12).Select(i => new Keyed((uint)(1 + i % 3), i))).Prepare().Columns[0].Levels
        );
    }

    private static Table Case(string name) => Table.Read(Paths.Case($"tables/{name}"));

    private static double PredictBothWays(SavedModel model, string column, object value)
    {
        Dictionary<string, object> row = new() { [column] = value };
        double byTable = Table.From([row]).Predict(model).Rows[0].Value;
        Assert.Equal(byTable, model.Predict(row).Value);
        return byTable;
    }

    /// <summary>Two rows, whose dates have the serial number 43831.</summary>
    private string Workbook(string space, string date1904)
    {
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string Row(int r) => $"<row r='{r}'><c r='A{r}' s='1'><v>43831</v></c><c r='B{r}'><v>{r}</v></c></row>";
        Dictionary<string, string> parts = new()
        {
            ["xl/workbook.xml"] =
                $"<workbook xmlns='{space}' xmlns:r='{Links}'><workbookPr date1904='{date1904}'/><sheets><sheet name='s' sheetId='1' r:id='r1'/></sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] =
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'><Relationship Id='r1' Type='{Links}/worksheet' Target='worksheets/sheet1.xml'/>"
                + $"<Relationship Id='r2' Type='{Links}/styles' Target='styles.xml'/></Relationships>",
            ["xl/styles.xml"] = $"<styleSheet xmlns='{space}'><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>",
            ["xl/worksheets/sheet1.xml"] =
                $"<worksheet xmlns='{space}'><sheetData><row r='1'><c r='A1' t='str'><v>day</v></c><c r='B1' t='str'><v>x</v></c></row>{Row(2)}{Row(3)}</sheetData></worksheet>",
        };
        using var archive = ZipFile.Open(Folder["book.xlsx"], ZipArchiveMode.Create);
        foreach (var (name, text) in parts)
        {
            using var writer = new StreamWriter(archive.CreateEntry(name).Open());
            writer.Write(text);
        }
        return Folder["book.xlsx"];
    }

    [AttributeUsage(AttributeTargets.Property)]
    private sealed class KeyTypeAttribute : Attribute;

    private sealed record Keyed([property: KeyType] uint Shop, double Y);

    /// <summary>A view whose first column is typed as a key.</summary>
    private sealed class WithKey(IDataView inner) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema
        {
            get
            {
                var builder = new DataViewSchema.Builder();
                builder.AddColumn("shop", new KeyDataViewType(typeof(uint), 3));
                builder.AddColumn("y", NumberDataViewType.Double);
                return builder.ToSchema();
            }
        }

        public long? GetRowCount() => inner.GetRowCount();

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random rand = null) =>
            inner.GetRowCursor(inner.Schema);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random rand = null) =>
            [GetRowCursor(columnsNeeded)];
    }
}
