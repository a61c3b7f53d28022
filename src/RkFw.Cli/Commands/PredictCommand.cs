using System.CommandLine;

namespace RkFw.Cli;

internal sealed class PredictCommand : Verb
{
    private readonly Argument<string> _model = Flags.File("MODEL", "A file that 'rkfw fit --save' wrote."),
        _file = Flags.File("FILE", ReadFlags.Formats);
    private readonly Option<string[]> _keep = Flags.List(
        "--keep",
        "NAME|INDEX,...",
        "Columns, such as an id, to print before each prediction."
    );
    private readonly ReadFlags _reading = new();

    public PredictCommand(Terminal terminal)
        : base(
            "predict",
            "Print a saved model's predictions as CSV, and its error if the file has the target.",
            terminal,
            "rkfw predict model.json new.csv > predictions.csv"
        )
    {
        Arguments.Add(_model);
        Arguments.Add(_file);
        Accept([_keep, .. _reading.ForPredicting]);
    }

    protected override int Run(ParseResult given)
    {
        var model = SavedModel.Load(Files.Existing(given.GetRequiredValue(_model)));
        var table = _reading.Open(given, [given.GetRequiredValue(_file)], Terminal);
        var options = new PredictOptions { Target = _reading.Target(given), Keep = given.GetValue(_keep) ?? [] };
        var predicted = Terminal.Work(new("Reading"), meter => table.Predict(model, options with { Progress = meter }, Terminal.Interrupt));

        Terminal.Say(predicted.Notes);
        PredictionReport.WriteCsv(model, predicted, Terminal.Out);
        PredictionReport.WriteQuality(model, predicted, Terminal);
        return Tool.Success;
    }
}
