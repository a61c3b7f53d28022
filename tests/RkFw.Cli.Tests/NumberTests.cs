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

    [GeneratedRegex(@"^-?([0-9]*[.,])?[0-9]+$")]
    private static partial Regex Decimal();
}
