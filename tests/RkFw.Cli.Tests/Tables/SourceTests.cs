using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.Data.Sqlite;
using Microsoft.ML;
using ParquetSharp;

namespace RkFw.Cli.Tests;

/// <summary>Every kind of source gives the model that the same rows give as CSV.</summary>
public class SourceTests : ToolTest
{
    private static readonly string Csv = Paths.Case("parquet/table.csv");
    private static readonly FitOptions Options = new() { Standardize = true };

    private static readonly Sale[] Sales =
    [
        .. from line in File.ReadLines(Csv).Skip(1)
        let cells = line.Split(',')
        select new Sale(
            Parse<double>(cells[0]),
            Parse<int>(cells[1]),
            Parse<bool>(cells[2]),
            cells[3] == "" ? null : cells[3],
            Parse<double>(cells[4]).Value
        ),
    ];

    public static TheoryData<string> ParquetFiles => [.. Directory.GetFiles(Paths.Case("parquet"), "*.parquet").Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(ParquetFiles))]
    public void Parquet_of_each_page_version_and_codec(string file) => AssertAsCsv(Table.Read(Paths.Case($"parquet/{file}")));

    [Fact]
    public void Parquet_in_Hadoops_LZ4()
    {
        Column[] columns =
        [
            new Column<double?>("x"),
            new Column<int?>("count"),
            new Column<bool?>("member"),
            new Column<string>("shop"),
            new Column<double>("y"),
        ];
        using (var file = new ParquetFileWriter(Folder["hadoop.parquet"], columns, Compression.Lz4Hadoop))
        {
            using var group = file.AppendRowGroup();
            void Write<T>(Func<Sale, T> cell)
            {
                using var writer = group.NextColumn().LogicalWriter<T>();
                writer.WriteBatch(Sales.Select(cell).ToArray());
            }

            Write(sale => sale.X);
            Write(sale => sale.Count);
            Write(sale => sale.Member);
            Write(sale => sale.Shop);
            Write(sale => sale.Y);
        }

        AssertAsCsv(Table.Read(Folder["hadoop.parquet"]));
    }

    [Theory]
    [InlineData("y", "member,shop")]
    [InlineData("count", "member,shop")]
    public void Parquet_of_numbers_alone_is_loaded_by_column(string target, string ignored)
    {
        string[] options = ["--target", target, "--ignore", ignored, "--radius", "3", "--json"];
        Assert.Equal(Run(["fit", Csv, .. options]).Lines, Run(["fit", Paths.Case("parquet/v2-zstd.parquet"), .. options]).Lines);
    }

    [Fact]
    public void A_list_of_records() => AssertAsCsv(Table.From(Sales.ToList()));

    [Fact]
    public void Dictionaries() =>
        AssertAsCsv(
            Table.From(
                Sales.Select(sale => new Dictionary<string, object>
                {
                    ["x"] = sale.X,
                    ["count"] = sale.Count,
                    ["member"] = sale.Member,
                    ["shop"] = sale.Shop,
                    ["y"] = sale.Y,
                })
            )
        );

    [Fact]
    public void A_data_frame() =>
        AssertAsCsv(
            Table.From(
                new DataFrame(
                    new DoubleDataFrameColumn("x", Sales.Select(sale => sale.X)),
                    new Int32DataFrameColumn("count", Sales.Select(sale => sale.Count)),
                    new BooleanDataFrameColumn("member", Sales.Select(sale => sale.Member)),
                    new StringDataFrameColumn("shop", Sales.Select(sale => sale.Shop)),
                    new DoubleDataFrameColumn("y", Sales.Select(sale => sale.Y))
                )
            )
        );

    [Fact]
    public void A_data_view_that_is_no_data_frame()
    {
        var frame = new DataFrame(
            new SingleDataFrameColumn("x", [0.1f, float.NaN, 0.3f, 0.5f]),
            new StringDataFrameColumn("c", ["01", "02", "01", "02"]),
            new Int64DataFrameColumn("y", [1, 2, 3, 5])
        );
        var problem = Table.From(new View(frame)).Prepare();
        Assert.Equal(["x", "c = 01", "c = 02"], problem.Features);
        AssertClose([0.1, 0.3, 0.3, 0.5], new Coefficients([1, 0, 0], 0).Predict(problem.Matrix), 1e-15);
    }

    [Fact]
    public void A_query()
    {
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = "create table sales (x real, count integer, member text, shop text, y real)";
        command.ExecuteNonQuery();
        command.CommandText = "insert into sales values ($0, $1, $2, $3, $4)";
        foreach (var sale in Sales)
        {
            command.Parameters.Clear();
            foreach (var (place, value) in new object[] { sale.X, sale.Count, sale.Member?.ToString(), sale.Shop, sale.Y }.Index())
                command.Parameters.AddWithValue($"${place}", value ?? DBNull.Value);
            command.ExecuteNonQuery();
        }

        command.CommandText = "select * from sales order by rowid";
        using var rows = command.ExecuteReader();
        AssertAsCsv(Table.From(rows));
    }

    [Fact]
    public void A_column_that_no_model_can_use_is_left_out_with_a_note()
    {
        var problem = Table
            .From(
                Sales.Select(sale => new
                {
                    sale.X,
                    Photo = new byte[3],
                    When = DateTime.UnixEpoch.AddDays(sale.Y),
                    sale.Y,
                })
            )
            .Prepare();
        Assert.Equal(["X"], problem.Features);
        Assert.Equal(["Photo", "When"], problem.Notes.Where(note => note.Kind == NoteKind.ColumnsLeftOut).SelectMany(note => note.Columns));
    }

    private static T? Parse<T>(string text)
        where T : struct, IParsable<T> => text == "" ? null : T.Parse(text, CultureInfo.InvariantCulture);

    private static void AssertAsCsv(Table table)
    {
        TableFit expected = Table.Read(Csv).Fit("y", Options),
            fit = table.Fit("y", Options);
        Assert.Equal(expected.Problem.Features, fit.Problem.Features, StringComparer.OrdinalIgnoreCase);
        Assert.Equal(expected.Weights(), fit.Weights());
        Assert.Equal(expected.Intercepts, fit.Intercepts);
        Assert.Equal(
            Table.Read(Csv).Predict(fit.Model).Rows.Select(row => row.Value),
            table.Predict(expected.Model).Rows.Select(row => row.Value)
        );
    }

    private sealed class View(IDataView inner) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema => inner.Schema;

        public long? GetRowCount() => null;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random rand = null) =>
            inner.GetRowCursor(columnsNeeded);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random rand = null) =>
            [GetRowCursor(columnsNeeded)];
    }

    private sealed record Sale(double? X, int? Count, bool? Member, string Shop, double Y);
}
