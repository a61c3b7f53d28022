using System.IO.Compression;
using System.Text;

namespace RkFw.Cli.Tests;

/// <summary>Files that are easy to read wrongly.</summary>
public class MisreadTests : ToolTest
{
    [Fact]
    public void A_row_of_totals_is_left_out()
    {
        string[] lines = File.ReadAllLines(Paths.Case("total-row.csv"));
        var whole = Fit(string.Join('\n', lines), "--target price --ignore address");
        Assert.Equal(Fit(string.Join('\n', lines[..^1]), "--target price --ignore address").Weights, whole.Weights);
        Assert.Contains("sum", whole.Error);
    }

    [Fact]
    public void A_header_of_years_is_not_data()
    {
        string data = File.ReadAllText(Paths.Case("years.csv"));
        Assert.Equal(Fit(data, "--ignore 1 --header").Weights, Fit(data, "--ignore 1").Weights);
    }

    [Fact]
    public void A_point_that_may_group_thousands_is_asked_about() => Fit(File.ReadAllText(Paths.Case("eu.csv"))).Refused(1, "--decimal");

    [Fact]
    public void Several_labels_a_row_are_refused() => Fit("1,2 1:1\n3 2:1\n1,3 1:1 2:1\n").Refused(1, "several labels");

    [Fact]
    public void A_gzip_file_is_read_to_its_end_or_refused()
    {
        byte[] first = Gzip(Clean),
            second = Gzip("2,2,-1\n3,1,4\n");
        Assert.Contains("7 rows", Fit([.. first, .. second], "--radius 1").Out);
        Fit([.. first, .. "2,2,-1\n"u8]).Refused(1, "gzip");
        Fit([.. first, .. second[..^5]]).Refused(1, "gzip");
        Fit([.. first, 0x1f, 0x8c, .. second[2..]]).Refused(1, "gzip");
    }

    [Fact]
    public void Every_record_gets_a_prediction()
    {
        Assert.Contains("empty", Save(Clean.Replace("6.9", ",,\n6.9")).Error);
        Assert.Equal([false, true, false], Predict("a,b\n1,0\n,\n0,1\n").Lines[1..].Select(line => line == "NA"));
    }

    [Theory]
    [InlineData("area\n5\n")]
    [InlineData("AREA,idle\n5,\n")]
    [InlineData("idle,Area\nword,5\n")]
    public void Predict_needs_only_the_columns_in_use(string data)
    {
        Save("area,idle,y\n1,0,2.5\n2,0,4.5\n3,0,6.5\n");
        Assert.Equal(10.5, Assert.Single(Predict(data).Predictions), 1e-6);
    }

    [Fact]
    public void Notes_of_one_kind_are_one_line()
    {
        string comments = string.Concat(Enumerable.Range(0, 96).Select(i => $"A remark, the {i}th\n"));
        Assert.InRange(
            Fit(comments + "\n" + Clean + string.Concat(Enumerable.Repeat(",,\n1,1,0\n", 200))).Succeeded.Error.Count('\n'),
            1,
            5
        );
    }

    [Fact]
    public void One_slip_does_not_make_a_category() => Fit(Clean.Replace("6.9", "12.5x")).Refused(1, "line 4", "'a'", "12.5x");

    [Fact]
    public void A_few_whole_numbers_are_regressed_with_a_note()
    {
        var fit = Fit("x,y\n" + string.Concat(Enumerable.Range(0, 12).Select(i => $"{i},{i / 4}\n")));
        Assert.Equal("squared", fit.Json.GetProperty("loss").GetString());
        Assert.Contains("--loss multinomial", fit.Error);
    }

    private static byte[] Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }
}
