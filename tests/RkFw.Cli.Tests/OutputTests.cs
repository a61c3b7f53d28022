using System.Diagnostics;
using System.Text;

namespace RkFw.Cli.Tests;

public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs Linux's links, pipes and /dev/shm.";
}

public class OutputTests : ToolTest
{
    [LinuxFact]
    public void The_data_is_not_overwritten_under_another_name()
    {
        string data = Folder.Write("in.csv", Clean);
        Directory.CreateSymbolicLink(Folder["link"], ".");
        File.CreateSymbolicLink(Folder["alias.json"], "link/in.csv");
        foreach (string name in Split("link/in.csv link/link/in.csv alias.json"))
            Run("fit", data, "--radius", "5", "--save", Folder[name]).Refused(2, name);
        Assert.Equal(Clean, File.ReadAllText(data));
    }

    [Fact]
    public void An_interrupted_search_keeps_the_old_model()
    {
        string old = Folder.Write("model.json", "the old model");
        using var interrupt = new CancellationTokenSource();

        // The note on the target comes after the reading, and before the cross-validation.
        using var error = new Tripwire(interrupt);
        string data = "x,y\n" + string.Concat(Enumerable.Range(0, 40).Select(i => $"{i},{(i % 3 == 0 || i > 25 ? "yes" : "no")}\n"));
        Tool.Run(
            ["fit", "-", "--save", old],
            new(new MemoryStream(Encoding.UTF8.GetBytes(data)), TextWriter.Null, error, false, interrupt.Token)
        );

        Assert.Equal("the old model", File.ReadAllText(old));
        Assert.Contains(old + ".partial", error.ToString());
        Assert.Contains("did not converge", Pipe("x\n1\n"u8.ToArray(), ["predict", old + ".partial", "-"]).Succeeded.Error);
    }

    [LinuxFact]
    public async Task A_pipe_is_written_through()
    {
        await Process.Start("mkfifo", Folder["model.json"]).WaitForExitAsync();
        var reading = Task.Run(() => File.ReadAllText(Folder["model.json"]));
        Save(Clean);
        Assert.Contains("rkfw-model", await reading);
        Assert.Equal(0, new FileInfo(Folder["model.json"]).Length);
    }

    [Fact]
    public void A_flag_is_not_a_file_name() => Fit(Clean, "--radius 1 --save --json").Refused(2, "--save");

    [LinuxFact]
    public void A_file_in_shared_memory_is_replaced_in_one_step()
    {
        string path = $"/dev/shm/rkfw-{Guid.NewGuid()}.json";
        try
        {
            File.WriteAllText(path, "old");
            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
            );
            _ = Fit(Clean, $"--save {path}").Succeeded;
            Assert.Equal("old", reader.ReadToEnd());
            Assert.Contains("rkfw-model", File.ReadAllText(path));
        }
        finally
        {
            File.Delete(path);
        }
    }

    private sealed class Tripwire(CancellationTokenSource interrupt) : StringWriter
    {
        public override void WriteLine(string value)
        {
            interrupt.Cancel();
            base.WriteLine(value);
        }
    }
}
