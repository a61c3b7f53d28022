using System.Text;

namespace RkFw.Cli.Tests;

/// <summary>A prediction reads its table as the fit did, however little the table shows of itself.</summary>
public class ReplayTests : ToolTest
{
    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("RKFW_TABLE_SEEDS"), out int seeds) ? seeds : 12;

    public static TheoryData<string> Formats => [.. RandomTable.Formats];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_row_alone_in_a_file_gets_its_prediction_from_the_whole_table(string format) =>
        Assert.All(Enumerable.Range(0, Seeds), seed =>
        {
            var table = new RandomTable(new(100 * seed + Array.IndexOf(RandomTable.Formats, format)), format);
            int[] all = [.. Enumerable.Range(0, table.Count)];
            Table Open(int[] rows, bool withTarget, ReadOptions options = null) =>
                Table.Read(new MemoryStream(table.Write(rows, withTarget)), $"rows {rows[0]} to {rows[^1]}", options);

            var options = new FitOptions
            {
                Radius = 50,
                Standardize = true,
                Ridge = 0.1,
                Loss = LossKind.Squared,
                Tolerance = 1e-14,
            };
            TableFit fit;
            try
            {
                fit = Open(all, true, table.Options).Fit("y", options);
            }
            catch (TableException question) when (table.GroupsThousands && question.Message.Contains("Say which is the decimal mark"))
            {
                fit = Open(all, true, table.Options with { DecimalMark = table.DecimalMark }).Fit("y", options);
            }

            fit.Model.Save(Folder["model.json"]);
            var model = SavedModel.Load(Folder["model.json"]);
            double[] whole = [.. Open(all, true).Predict(model).Rows.Select(row => row.Value)];

            // The values themselves, which were never spelt, give the same model.
            var exact = Table.From(all.Select(table.Record)).Fit("y", options).Model;
            AssertClose(all.Select(i => exact.Predict(table.Record(i)).Value), whole, 1e-6);

            // A record that holds nothing at all has no prediction, so it keeps its target.
            bool IsEmpty(int row) => table.Record(row).Values.Count(cell => cell is not null) == 1;
            Assert.Equal(whole, all.Select(i => Assert.Single(Open([i], i % 2 == 0 || IsEmpty(i)).Predict(model).Rows).Value).ToArray());
        });

    [Theory]
    [InlineData("semicolons")]
    [InlineData("tabs")]
    [InlineData("UTF-16")]
    [InlineData("Latin-1")]
    [InlineData("capitals")]
    [InlineData("quotes")]
    [InlineData("empty rows")]
    [InlineData("title")]
    public void A_table_that_was_saved_again_gives_the_same_fit_and_predictions(string change)
    {
        string[] lines = File.ReadAllLines(Paths.Case("parquet/table.csv"));
        IEnumerable<string> changed = change switch
        {
            "semicolons" => lines.Select(line => line.Replace(',', ';').Replace('.', ',')),
            "tabs" => lines.Select(line => line.Replace(',', '\t')),
            "capitals" => lines.Select(line => line.ToUpperInvariant()),
            "quotes" => lines.Select(line => $"\"{line.Replace(",", "\",\"")}\""),
            "empty rows" => [.. lines[..9], "", .. lines[9..], ",,,,", ""],
            "title" => ["Sales report,2024,,,", ",,,,", .. lines],
            _ => lines,
        };
        var encoding = change switch
        {
            "UTF-16" => Encoding.Unicode,
            "Latin-1" => Encoding.Latin1,
            _ => Encoding.UTF8,
        };
        string path = Folder.Write("again.csv", [.. encoding.GetPreamble(), .. encoding.GetBytes(string.Join("\r\n", changed))]);

        const string Options = "--radius 100 --ridge 1 --tolerance 1e-14 --json";
        Assert.Equal(Save(string.Join('\n', lines), Options)["value"], Run(["fit", path, .. Split(Options)])["value"], 1e-7);
        Assert.Equal(Predict(string.Join('\n', lines)).Lines, Run("predict", Folder["model.json"], path).Lines.Where(line => line != "NA"));
    }
}
