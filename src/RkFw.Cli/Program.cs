using System.Text;
using RkFw;
using RkFw.Cli;

RankConsole.KeepPlain();
using var interrupt = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    // The first Ctrl-C asks for the result so far. A second one ends the process.
    press.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
};

Console.OutputEncoding = new UTF8Encoding(false);
var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding, 1 << 16);
return Tool.Run(args, new(Console.OpenStandardInput(), output, Console.Error, ShowsProgress: !Console.IsErrorRedirected, interrupt.Token));
