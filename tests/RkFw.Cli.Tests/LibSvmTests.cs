using System.Text;

namespace RkFw.Cli.Tests;

public class LibSvmTests : ToolTest
{
    private const string Sparse = "10 1:1.5 2:-2\n-1.5 1:0.25 2:1\n13.3 1:6.9 2:0.5\n-17 1:-3 2:4\n2401 1:1200\n1\n";

    [Theory]
    [InlineData(Sparse)]
    [InlineData("# counted from 0\n10 0:1.5 1:-2 # a row\n-1.5 1:1 0:0.25\n\n13.3\t0:6.9\t1:0.5\r\n1\n")]
    [InlineData("1 qid:1\n+10 qid:1 1:1.5 2:-2\n-1.5 qid:2 1:0.25 2:1 \n13.3 qid:2 1:6.9 2:5e-1\n")]
    public void Comments_queries_order_and_either_base_give_the_same_model(string text) => AssertClose([2, -3], Fit(text).Weights, 1e-9);

    [Fact]
    public void Features_that_never_occur_keep_their_place_among_the_weights()
    {
        AssertClose([0, 2, 0, 0, -3], Fit(Sparse.Replace(" 2:", " 5:").Replace(" 1:", " 2:")).Weights, 1e-9);
        AssertClose([0, 2, -3], Fit(Sparse, "--index-base 0").Weights, 1e-9);
    }

    [Fact]
    public void A_huge_index_costs_no_memory()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        var data = Read("1 1:1 99999999:2\n0 5:1\n");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5_000_000);
        Assert.IsType<SparseMatrix>(data.Matrix);
        Assert.Equal(new LibSvmOrigin(1, 99_999_999) { FirstNumber = 1 }, data.Origin);
    }

    [Theory]
    [InlineData("1 2000000000:1\n", "100,000,000")]
    [InlineData("1 99999999999999999999:1\n", "limit")]
    [InlineData("1 1:1 1:2\n", "given twice")]
    [InlineData("1 -1:1\n", "'-1:1'")]
    [InlineData("1 1:x\n", "'1:x'")]
    [InlineData("1 1:nan\n", "--drop-missing")]
    [InlineData("1:1 2:1\n", "the label")]
    public void A_bad_line_is_named(string line, string words) => Fit(Sparse + line).Refused(1, "line 7", words);

    [Fact]
    public void A_table_with_times_in_it_is_not_taken_for_LIBSVM() =>
        Assert.Equal(
            Fit(Clean).Out,
            Fit(Clean.Replace("a,", "when,a,").TrimEnd().Replace("\n", "\n2024-01-05 12:30,"), "--ignore when").Out
        );

    [Fact]
    public void A_mutated_file_is_refused_or_keeps_every_row()
    {
        var random = new Random(3);
        string[] pieces = [":", " ", "\n", "#", "qid:", "0", "-", ".", ",", "e", "x", "9999999999", "\t", "nan"];
        int accepted = 0;
        for (int i = 0; i < 10_000; i++)
        {
            string text = random.Mutate(Sparse, pieces);
            Dataset data = null;
            var fault = Record.Exception(() => data = Read(text, []));
            Assert.True(fault is null or TableException, $"{text}: {fault}");
            if (data?.Origin is LibSvmOrigin)
                Assert.Equal((text.Split('\n').Count(line => line.Split('#')[0].Trim() != ""), true), (data.Matrix.Rows, ++accepted > 0));
        }

        Assert.InRange(accepted, 500, 9500);
    }
}
