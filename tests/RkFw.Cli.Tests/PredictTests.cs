using System.Globalization;

namespace RkFw.Cli.Tests;

public class PredictTests : ToolTest
{
    [Theory]
    [InlineData("0", "1")]
    [InlineData("1", "2")]
    [InlineData("-1", "+1")]
    [InlineData("no", "yes")]
    public void Any_two_labels_give_the_same_model_and_come_back_in_predictions(string low, string high)
    {
        static string Data(string low, string high) =>
            $"x,class\n1,{high}\n1,{high}\n1,{high}\n1,{low}\n-1,{low}\n-1,{low}\n-1,{low}\n-1,{high}\n";
        Assert.Equal(Math.Log(3), Fit(Data(low, high), "--loss logistic").Weights[0], 1e-9);
        Save(Data(low, high), "--radius 10 --loss logistic --tolerance 1e-12");

        var predicted = Predict($"x,class\n1,{high}\n-1,{high}\n");
        Assert.Equal(["label", high, low], predicted.Lines.Select(line => line.Split(',')[0]));
        AssertClose(
            [0.75, 0.25],
            predicted.Lines.Skip(1).Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture)),
            1e-9
        );
        Assert.Contains("accuracy: 50.00%", predicted.Error);
    }

    [Fact]
    public void Three_classes_are_listed() => Fit("1,red\n2,green\n3,blue\n", "--loss logistic").Refused(1, "'red', 'green', 'blue'");

    [Fact]
    public void A_label_never_becomes_a_formula()
    {
        Save("x,class\n1,\"=SUM(A1,A2)\"\n-1,@cmd\n");
        Assert.Equal(["\"'=SUM(A1,A2)\"", "'@cmd"], Predict("x\n1\n-1\n").Lines.Skip(1).Select(line => line[..line.LastIndexOf(',')]));
    }

    [Theory]
    [InlineData("b,y,a\n1,0,1\n0,6,2\n", "RMSE: 0.707107")]
    [InlineData("who,b,a\nAda,1,1\nAlan,0,2\n", "does not use 'who'")]
    [InlineData("1,1,0\n2,0,5\n", "by position")]
    [InlineData("1,1\n2,0\n", "by position")]
    [InlineData("a,b,y\n1,1,\n2,0,\n", "")]
    public void Columns_are_matched_by_name_or_else_by_position(string data, string said)
    {
        Save(Clean);
        var predicted = Predict(data);
        AssertClose([0, 5], predicted.Predictions, 1e-9);
        Assert.Contains(said, predicted.Error);
    }

    [Fact]
    public void A_missing_feature_is_named()
    {
        Save(Clean);
        Predict("a,y\n1,2\n").Refused(1, "'b'");
        Predict("1 1:1 2:1\n").Refused(1, "LIBSVM");
    }

    [Fact]
    public void A_dropped_row_keeps_its_line()
    {
        Save(Clean);
        Assert.Equal(
            [false, true, false, true],
            Predict("a,b\n1,1\n1,NA\n2,0\n?,1\n", "--drop-missing").Lines.Skip(1).Select(line => line == "NA")
        );
    }

    [Fact]
    public void The_index_base_comes_from_the_model_and_unseen_features_weigh_nothing()
    {
        Save("1 0:1 2:1\n", "--radius 1 --no-intercept");
        AssertClose([0, 1], Predict("1 1:1\n0:1 2:1 7:5\n").Predictions, 1e-12);

        Save("1 1:1\n", "--radius 1 --no-intercept");
        Predict("1 0:1\n").Refused(1, "--index-base 0");
        AssertClose([1], Predict("1 0:1\n", "--index-base 0").Predictions, 1e-12);
    }

    /// <summary>These files are format version 1, and must give these predictions for good.</summary>
    [Fact]
    public void Stored_models_of_version_1_open()
    {
        Folder.Write(
            "model.json",
            """
            {"format": "rkfw-model", "version": 1, "loss": "huber", "intercept": 1,
             "features": [{"index": 2, "weight": 2, "name": "a"}, {"index": 4, "weight": -3, "name": "b"}],
             "table": {"columns": 4, "header": true, "target": "y", "targetIndex": 1},
             "fit": {"region": "l1", "radius": 5, "standardize": false, "status": "Converged", "value": 0, "gap": 0, "delta": 1}}
            """
        );
        Assert.Equal([-3], Predict("b,a\n2,1\n").Predictions);
        Assert.Equal([-3], Predict("0,1,9,2\n").Predictions);

        Folder.Write(
            "model.json",
            """
            {"format": "rkfw-model", "version": 1, "loss": "logistic", "intercept": -1, "features": [{"index": 3, "weight": 1}],
             "classes": [{"label": "-1", "number": -1}, {"label": "+1", "number": 1}], "libsvm": {"indexBase": 1, "features": 9}}
            """
        );
        Assert.Equal(["label,probability", "-1,0.5", "+1,1"], Predict("1 3:1\n1 3:100\n").Lines);
    }

    [Fact]
    public void A_damaged_or_newer_model_is_refused_and_never_crashes()
    {
        Save(Clean);
        string good = File.ReadAllText(Folder["model.json"]);
        Assert.Equal(["model.json"], Directory.GetFiles(Folder.Root).Select(Path.GetFileName));
        Folder.Write("model.json", good.Replace("\"version\": 1", "\"version\": 99"));
        Predict(Clean).Refused(1, "version 99");
        Folder.Write("model.json", Clean);
        Predict(Clean).Refused(1, "not an rkfw model");

        var random = new Random(1);
        for (int i = 0; i < 400; i++)
        {
            Folder.Write("model.json", random.Mutate(good, ["null", "-", "9", "[", "\"", ",", "e999"]));
            Assert.InRange(Predict(i % 2 == 0 ? Clean : Clean[6..]).Code, 0, 1);
        }
    }
}
