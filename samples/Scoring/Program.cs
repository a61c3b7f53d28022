// Predicts with a model that the tool saved:
//   rkfw fit tests/cases/formats/houses.csv --target price --standardize --save samples/Scoring/houses.json
// To use your own: dotnet run --project samples/Scoring -- model.json area=95 region=north
using RkFw;

var model = SavedModel.Load(args is [var path, ..] ? path : Path.Combine(AppContext.BaseDirectory, "houses.json"));
var row =
    args.Length > 1
        ? args[1..].Select(cell => cell.Split('=', 2)).ToDictionary(cell => cell[0], cell => (object)cell[^1])
        : new()
        {
            ["area"] = 95.5,
            ["region"] = "north",
            ["garden"] = true,
        };

var prediction = model.Predict(row);
Console.WriteLine(FormattableString.Invariant($"{prediction.Label} {prediction.Value}").Trim());
