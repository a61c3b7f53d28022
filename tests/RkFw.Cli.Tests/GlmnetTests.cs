using System.Globalization;
using System.Text.Json;

namespace RkFw.Cli.Tests;

public class GlmnetTests : ToolTest
{
    private static readonly string Data = Paths.Case("glmnet/data.csv");
    private static readonly JsonElement Expected = JsonDocument.Parse(File.ReadAllText(Paths.Case("glmnet/expected.json"))).RootElement;

    public static TheoryData<string> Models => [.. Expected.EnumerateObject().Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_predicts_what_glmnet_does(string name)
    {
        var model = Expected.GetProperty(name);
        string[] flags = Split(model.GetProperty("flags").GetString()),
            idle = [.. Split("y yes class count w offset").Except(flags)];
        string options = $"--radius {model.GetProperty("radius")} --ignore {string.Join(',', idle)} {string.Join(' ', flags)}";
        Save(File.ReadAllText(Data), options);

        // A multinomial line is the label, its probability, and then each class's.
        var lines = Predict(File.ReadAllText(Data)).Lines[1..9].Select(line => line.Split(','));
        var predicted = lines.SelectMany(cells => cells.Length > 2 ? cells[2..] : cells[^1..]);
        Assert.Equal(
            model.GetProperty("predictions").EnumerateArray().Select(value => value.GetDouble()),
            predicted.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
            (expected, actual) => Math.Abs(expected - actual) <= 1e-5
        );
    }
}
