using System.Globalization;
using System.Text;
using System.Text.Json;

namespace RkFw.Cli.Tests;

public sealed record Outcome(int Code, string Out, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded.Out).RootElement;

    public Outcome Succeeded => Code == 0 ? this : throw new Xunit.Sdk.XunitException(Error);

    public double[] Weights => [.. Json.GetProperty("weights").EnumerateArray().Select(weight => weight.GetDouble())];

    public string[] Lines => Succeeded.Out.ReplaceLineEndings("\n").TrimEnd().Split('\n');

    public double[] Predictions => [.. Lines.Skip(1).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

    public double this[string key] => Json.GetProperty(key).GetDouble();

    /// <summary>One line of error, which has all these words, and no result.</summary>
    public void Refused(int code, params string[] words)
    {
        Assert.Equal((code, ""), (Code, Out));
        string message = Assert.Single(Error.TrimEnd().Split('\n'), line => !line.StartsWith("note:", StringComparison.Ordinal));
        Assert.All(words, word => Assert.Contains(word, message));
    }
}

/// <summary>Runs the tool in this process, under a culture that writes decimal commas.</summary>
public abstract class ToolTest : IDisposable
{
    /// <summary>y = 1 + 2a − 3b exactly.</summary>
    protected const string Clean = "a,b,y\n1.5,-2,10\n0.25,1,-1.5\n6.9,0.5,13.3\n-3,4,-17\n1200,0,2401\n";

    protected TemporaryFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Outcome Pipe(byte[] input, string[] arguments, CancellationToken interrupt = default)
    {
        CultureInfo.CurrentCulture = new("de-DE");
        using StringWriter output = new(),
            error = new();
        int code = Tool.Run(arguments, new(new MemoryStream(input), output, error, ShowsProgress: false, interrupt));
        return new(code, output.ToString(), error.ToString());
    }

    protected static Outcome Run(params string[] arguments) => Pipe([], arguments);

    protected static Outcome FitTable(string table, string options) => Run(["fit", Paths.Case($"tables/{table}"), .. Split(options)]);

    protected static Outcome Fit(string data, string options = "") => Fit(Encoding.UTF8.GetBytes(data), options);

    protected static Outcome Fit(byte[] data, string options = "") =>
        Pipe(data, ["fit", "-", .. Split(options.Contains("--radius") ? options : $"--radius 10 --json --tolerance 1e-12 {options}")]);

    private protected static Dataset Read(string text, List<Note> notes = null)
    {
        var part = new Part("test", 0, opening => new(new MemoryStream(Encoding.UTF8.GetBytes(text)), "test", opening, leaveOpen: false));
        return DataFile.Read([part], new(new(), null, new()), notes ?? [], default);
    }

    protected static string[] Split(string options) => options.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    protected Outcome Save(string data, string options = "--radius 10 --tolerance 1e-12") =>
        Pipe(Encoding.UTF8.GetBytes(data), ["fit", "-", "--save", Folder["model.json"], .. Split(options)]).Succeeded;

    protected Outcome Predict(string data, string options = "") =>
        Pipe(Encoding.UTF8.GetBytes(data), ["predict", Folder["model.json"], "-", .. Split(options)]);
}
