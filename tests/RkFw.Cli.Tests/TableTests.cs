using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace RkFw.Cli.Tests;

public class TableTests : ToolTest
{
    private static readonly string Body = Clean[6..];

    private static readonly Dictionary<string, (string Text, string Options)> Variants = new()
    {
        ["no header"] = (Body, ""),
        ["no last line end"] = (Clean.TrimEnd(), ""),
        ["CRLF"] = (Clean.Replace("\n", "\r\n"), ""),
        ["CR"] = (Clean.Replace('\n', '\r'), ""),
        ["tabs"] = (Clean.Replace(',', '\t'), ""),
        ["aligned spaces"] = ("  " + Clean.Replace(",", "   ").Replace("\n", " \n  "), ""),
        ["padded cells"] = (Clean.Replace(",", " , "), ""),
        ["semicolons"] = (Clean.Replace(',', ';'), ""),
        ["decimal commas"] = (Clean.Replace(',', ';').Replace('.', ','), ""),
        ["decimal commas, no header"] = (Body.Replace(',', ';').Replace('.', ','), ""),
        ["decimal commas among spaces"] = (Body.Replace(',', ' ').Replace('.', ','), ""),
        ["quoted decimal commas"] = (
            Lines(Clean, (line, _) => $"\"{line.Replace(",", "\"|\"").Replace('.', ',').Replace('|', ',')}\""),
            ""
        ),
        ["Excel's sep line"] = ("sep=;\n" + Clean.Replace(',', ';'), ""),
        ["title"] = ("Sales of 2024\n\n" + Clean, ""),
        ["padded title"] = ("Sales,,\n,,\n" + Clean, ""),
        ["title with commas"] = ("Sales, north\n" + Clean, ""),
        ["title, no header"] = ("Measurements\n" + Body, ""),
        ["units under the names"] = ("a,b,y\nkg,kg,$\n" + Body, "--target y"),
        ["comments"] = ("# a,b,y\n" + Body + "# the end\n", ""),
        ["count line"] = ("5 2\n" + Body.Replace(',', ' '), ""),
        ["blank rows"] = (Clean.Replace("\n", "\n\n,,\n"), ""),
        ["trailing separators"] = (Clean.Replace("\n", ",,\n"), ""),
        ["trailing separators under the header only"] = ("a,b,y\n" + Body.Replace("\n", ",\n"), ""),
        ["empty first column"] = (Lines(Clean, (line, _) => "," + line), ""),
        ["pandas index"] = (Lines(Clean, (line, i) => (i == 0 ? "" : $"{7 * i % 5}") + "," + line), ""),
        ["pandas default names"] = (Lines(Clean, (line, i) => i == 0 ? ",0,1,2" : $"{i - 1},{line}"), ""),
        ["R's write.csv"] = (Lines(Clean, (line, i) => (i == 0 ? "\"\"," : $"\"{i}\",") + line), ""),
        ["R's write.table"] = (Lines(Clean, (line, i) => (i == 0 ? "" : $"\"row {i}\" ") + line.Replace(',', ' ')), ""),
        ["typeset minus, plus and exponent"] = (Clean.Replace('-', '−').Replace("1200", "+1.2E3").Replace("0.25", ".25"), ""),
        ["grouped digits"] = (Clean.Replace("1200", "\"1,200.0\"").Replace("2401", "2 401"), ""),
        ["grouping settled"] = (Clean.Replace("1200", "\"1,200\""), "--decimal point"),
        ["years as names"] = ("2023,2024,y\n" + Body, "--header"),
        ["skipped lines"] = ("1,2,3\n4,5\n" + Clean, "--skip-lines 2"),
        ["target first"] = (Lines(Clean, (line, _) => line.Split(',') is var c ? $"{c[2]},{c[0]},{c[1]}" : ""), "--target Y"),
        ["ignored text"] = (
            Lines(Clean, (line, i) => (i == 0 ? "id," : $"#{i} is 5\" tall,") + line + (i == 0 ? ",note" : ",\"one, \"\"two\"\"\nthree\"")),
            "--ignore id,5"
        ),
        ["dropped rows"] = (Clean + "1,,2\nNA,1,2\n1,2,?\n", "--drop-missing"),
    };

    public static TheoryData<string> Names => [.. Variants.Keys];

    [Fact]
    public void The_clean_file_gives_its_planted_model()
    {
        var fit = Fit(Clean);
        AssertClose([2, -3, 1], [.. fit.Weights, fit["intercept"]], 1e-9);
        Assert.Equal("", fit.Error);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_variant_gives_the_same_bytes_as_the_clean_file(string name) =>
        Assert.Equal(Fit(Clean).Out, Fit(Variants[name].Text, Variants[name].Options).Succeeded.Out);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Names_survive_any_encoding_plain_or_gzipped(string name, bool withMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. withMark ? encoding.Preamble : [], .. encoding.GetBytes("Größe €,b,y\n" + Body)];
        Assert.All([bytes, Gzip(bytes)], data =>
            Assert.Contains(Fit(data, "--radius 10").Lines, line => line.StartsWith("Größe €", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData(Clean + "1,2\n", "line 7 has 2 cells", "3 columns")]
    [InlineData(Clean + "1,2,3,4\n", "line 7 has 4 cells", "3 columns")]
    [InlineData("1,2\n3,4,5\n6,7,8\n9,1,2\n", "line 1 has 2 cells", "--skip-lines 1")]
    [InlineData("a,b,c,d\n1,2,3\n4,5,6\n", "line 1 has 4 names", "--skip-lines 1")]
    [InlineData(Clean + "1,2x,3\n", "line 7, column 2", "'2x'")]
    [InlineData(Clean + "1,1e999,3\n", "line 7, column 2", "finite")]
    [InlineData(Clean + "1,\"2,3\n", "line 7, column 2", "never closed")]
    [InlineData("1,2x,3\n4,5,6\n7,8,9\n", "line 1", "--header or --no-header")]
    [InlineData("0,1,2\n0.5,1.5,2.5\n1.5,0.5,3.5\n", "line 1", "--header or --no-header")]
    [InlineData("a;y\n1,234;5\n2,345;6\n", "'1,234'", "--decimal")]
    [InlineData("a;y\n1,5;5\n2.345;6\n", "line 3", "--decimal")]
    [InlineData("a,y\n1,2\n2,x\n3,4\n", "'x' on line 3", "--target")]
    [InlineData("1\n2\n", "one column", "--delimiter")]
    [InlineData("", "standard input", "no rows")]
    [InlineData("PK\u0003\u0004....", "workbook", "CSV")]
    public void What_cannot_be_read_for_sure_is_refused_with_its_place_and_remedy(string text, string place, string remedy) =>
        Fit(text).Refused(1, place, remedy);

    [Theory]
    [InlineData("1,,2\n3,4,5\n6,8,1\n", "1,6,2\n3,4,5\n6,8,1\n")]
    [InlineData("NA,?,2\n3,4,5\n5,8,1\n", "4,6,2\n3,4,5\n5,8,1\n")]
    [InlineData("1,2,\n3,4,5\n6,7,8\n", "3,4,5\n6,7,8\n")]
    [InlineData(Clean + "1,2,?\n", Clean)]
    public void A_gap_is_filled_and_a_row_with_no_target_left_out(string text, string meant) =>
        AssertClose(Fit(meant).Weights, Fit(text).Weights, 1e-12);

    [Fact]
    public void Whatever_is_left_out_is_noted()
    {
        Assert.Contains("skipped line 1", Fit(Variants["title"].Text).Error);
        Assert.Contains("labels the rows", Fit(Variants["pandas index"].Text).Error);
        Assert.Contains("3 rows", Fit(Variants["dropped rows"].Text, "--drop-missing").Error);
    }

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_refused() =>
        Fit(Gzip(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 9000).Select(i => $"{i},{i % 7}\n"))))[..^500])
            .Refused(1, "cut short");

    [SharedFact]
    public void The_short_first_line_of_diabetes_is_skipped_with_a_note()
    {
        var fit = Run("fit", Paths.Shared("data/diabetes.data"), "--radius", "1");
        Assert.Contains("442 rows, 10 features", fit.Out);
        Assert.Contains("skipped line 1", fit.Error);
    }

    [Theory]
    [InlineData("R")]
    [InlineData("F6")]
    public void A_large_file_is_read_to_the_bit_across_buffers_and_blocks(string format)
    {
        var random = new Random(1);
        string[] cells =
        [
            .. random
                .Gaussians(270_000 * 7)
                .Select(value => (value * Math.Pow(10, random.Next(-8, 12))).ToString(format, CultureInfo.InvariantCulture)),
        ];
        var data = Read(string.Concat(cells.Chunk(7).Select(row => string.Join(',', row) + "\r\n")), []);
        Assert.All(Enumerable.Range(0, 7), j =>
            Assert.True(
                cells
                    .Chunk(7)
                    .Select(row => double.Parse(row[j], CultureInfo.InvariantCulture))
                    .SequenceEqual(j < 6 ? Column(data, j) : data.Targets.Numbers)
            )
        );
    }

    /// <summary>
    /// Unless something was noted, whatever is accepted must be what a plain split at commas and the runtime's own parser give.
    /// </summary>
    [Fact]
    public void A_mutated_table_is_refused_noted_or_read_as_written()
    {
        var random = new Random(2);
        string[] pieces = [",", "\n", "\r", ";", "\t", " ", "\"", "#", ".", "-", "+", "e", "7", "x", "NA", ":", "\0", "\uFEFF"];
        int compared = 0;
        for (int i = 0; i < 20_000; i++)
        {
            string text = random.Mutate(i % 2 == 0 ? Clean : Body, pieces);
            List<Note> notes = [];
            Dataset data = null;
            var fault = Record.Exception(() => data = Read(text, notes));
            Assert.True(fault is null or TableException, $"{text}: {fault}");
            if (data is null || notes.Count > 0 || data.Targets.FirstWord is not null || text.AsSpan().ContainsAny("\" \t;\uFEFF"))
                continue;

            var rows = text.Split('\n', '\r')
                .Select(line => line.Trim(','))
                .Where(line => line != "")
                .Skip(data.Origin is TableOrigin { HasHeader: true } ? 1 : 0);
            double[][] columns = [.. Enumerable.Range(0, data.Matrix.Columns).Select(j => Column(data, j)), [.. data.Targets.Numbers]];
            Assert.True(
                rows.SelectMany(row => row.Split(','))
                    .Select(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)
                    .SequenceEqual(Enumerable.Range(0, data.Matrix.Rows).SelectMany(row => columns.Select(column => column[row]))),
                text
            );
            compared++;
        }

        Assert.InRange(compared, 1000, 19_000);
    }

    private static double[] Column(Dataset data, int j) => data.Matrix.Multiply([.. data.Features.Select((_, k) => k == j ? 1.0 : 0)]);

    private static string Lines(string text, Func<string, int, string> change) =>
        string.Concat(text.TrimEnd().Split('\n').Select((line, i) => change(line, i) + "\n"));

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return packed.ToArray();
    }
}
