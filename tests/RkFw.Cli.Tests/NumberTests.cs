using System.Globalization;
using System.Text.RegularExpressions;

namespace RkFw.Cli.Tests;

/// <summary>The fast ways of reading numbers, which only cells past the start of a file take.</summary>
public partial class NumberTests : ToolTest
{
    [Theory]
    [InlineData('.')]
    [InlineData(',')]
    [InlineData(PlainNumber.UnknownMark)]
    public void A_short_decimal_is_read_to_the_bit_and_nothing_else_is_read(char mark)
    {
        // Among the strays are the neighbours of the digits, and characters whose low byte is a digit, a point or a minus.
        const string Strays = ".,.,.,--+e /:\u0131\u012E\u012D\uFF15\u8031";
        var random = new Random(mark);
        int read = 0;
        for (int i = 0; i < 50_000; i++)
        {
            string cell = (random.Next(3) == 0 ? "-" : "") + Text(random.Next(19));
            bool isRead = ShortDecimal.TryParse(new(Text(16) + cell, cell.Length), mark, out double value);

            bool isShort = cell.Length <= 16 && Decimal().IsMatch(cell) && cell.All(c => c is not ('.' or ',') || c == mark);
            Assert.True(isRead == isShort, cell);
            if (!isRead)
                continue;
            double expected = double.Parse(cell.Replace(',', '.'), CultureInfo.InvariantCulture);
            Assert.True(BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(value), cell);
            read++;
        }

        Assert.InRange(read, 10_000, 40_000);

        string Text(int length) =>
            new([
                .. Enumerable
                    .Range(0, length)
                    .Select(_ => random.Next(8) == 0 ? Strays[random.Next(Strays.Length)] : (char)('0' + random.Next(10))),
            ]);
    }

    [Fact]
    public void Whole_numbers_far_into_a_file_put_a_later_point_in_doubt() =>
        Fit("first name;second name;y\n5;7;1\n6;12;2\n8;1.422;3\n").Refused(1, "'1.422'", "line 4", "--decimal");

    [Theory]
    [InlineData("a,b,y\n\"38,711\",27.9,1\n950,3,2\n\"1,200.5\",4.125,4\n")]
    [InlineData("a,b,y\n\"$38,711\",27.9,1\n$950,3,2\n\"$1,200.50\",4.125,4\n")]
    [InlineData("a;b;y\n38.711;27,9;1\n950;3;2\n1.200,5;4,125;4\n")]
    public void A_number_with_both_marks_settles_those_with_one(string table) =>
        AssertGrouped(table, "a,b,y\n38711,27.9,1\n950,3,2\n1200.5,4.125,4\n");

    [Theory]
    [InlineData("a,b,y\n\"38,711\",3,1\n950,27.9,2\n\"1,200\",4.125,4\n")]
    [InlineData("a;b;y\n38.711;3;1\n950;27,9;2\n1.200;4,125;4\n")]
    public void A_decimal_in_another_column_settles_grouped_whole_numbers(string table) =>
        AssertGrouped(table, "a,b,y\n38711,3,1\n950,27.9,2\n1200,4.125,4\n");

    [Theory]
    [InlineData("a;b;y\n38.711;3;1\n9.125;27,9;2\n1.200;4;4\n")]
    [InlineData("a;b;y\n38,711;3;1\n0,125;27.9;2\n1,200;4;4\n")]
    [InlineData("a;b;y\n38,711;3;1\n9.5;27.9;2\n1,200;4;4\n")]
    public void Marks_that_may_both_be_decimal_are_asked_about(string table) => Fit(table).Refused(1, "--decimal");

    [Fact]
    public void An_ignored_column_has_no_say_in_the_mark()
    {
        const string Table = "a;b;y\n38.000;1.200,5;38\n9.000;7;9\n2.000;4;2\n";
        Assert.Equal(1, Save(Table, "--ignore b --radius 10 --json").Weights[0], 1e-6);
        Assert.Equal([38, 9, 2], Predict(Table).Predictions, (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void Predicting_reads_thousands_as_the_fit_did_though_the_model_drops_the_column_that_showed_them()
    {
        const string Table = "a;b;y\n38.000;1.200,5;38\n9.000;1.200,5;9\n2.000;1.200,5;2\n";
        Assert.Equal(0, Save(Table, "--radius 1 --json").Weights[1]);
        Assert.Equal([38, 9, 2], Predict(Table).Predictions, (one, other) => Math.Abs(one - other) < 1e-6);
    }

    [Fact]
    public void A_number_past_single_precision_is_refused_among_plain_ones() =>
        Fit("first name,second name,y\n5.5,7,1\n6,1e39,2\n8,4,3\n", "--single").Refused(1, "line 3", "single precision");

    [Fact]
    public void Sums_under_many_columns_with_gaps_are_recognised()
    {
        static string Row(Func<int, string> cell) => string.Join(',', Enumerable.Range(1, 19).Select(cell)) + "\n";
        var rows = Enumerable.Range(1, 6).Select(i => Row(j => i == 2 && j < 19 ? "" : $"{i * j}"));
        string table = Row(j => $"c{j}") + string.Concat(rows) + Row(j => $"{(j < 19 ? 19 : 21) * j}");
        Assert.Contains("left out line 8, which holds the columns' sums", Fit(table).Succeeded.Error);
    }

    private static void AssertGrouped(string table, string plain)
    {
        var grouped = Fit(table);
        Assert.Equal(Fit(plain).Weights, grouped.Weights);
        Assert.Matches(@"such as '\$?38[.,]711' on line 2 as thousands", grouped.Error);
    }

    [GeneratedRegex(@"^-?([0-9]*[.,])?[0-9]+$")]
    private static partial Regex Decimal();
}
