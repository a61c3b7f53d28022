using System.Diagnostics;
using System.Globalization;

namespace RkFw.Cli.Tests;

public class ClusterTests : ToolTest
{
    private const string Header = "a,b,kind,y,yes,class,count\n";
    private static readonly string[] Targets = ["y", "yes", "class", "count"];

    public static TheoryData<string> Kinds => [.. MpiJob.Kinds];

    /// <summary>Each loss and a cross-validation, under each MPI. The ranks go round from 1 to 4, and the two MPIs start at different counts.</summary>
    public static TheoryData<string, int, string> Fits()
    {
        string[] options =
        [
            "--target y --radius 2",
            "--target y --loss huber --radius 2 --free b",
            "--target yes --loss logistic --radius 3",
            "--target class --radius 4",
            "--target count --loss poisson --radius 0.5",
            "--target y",
            "--target yes",
            "--target y --radius 2 --method rk4 --iterations 50 --single",
        ];
        TheoryData<string, int, string> fits = [];
        foreach (var (k, kind) in MpiJob.Kinds.Index())
        {
            foreach (var (i, option) in options.Index())
                fits.Add(kind, 1 + (i + 2 * k) % 4, option);
        }

        return fits;
    }

    [MpiTheory]
    [MemberData(nameof(Fits))]
    public void Ranks_agree_with_the_whole_file(string kind, int ranks, string options)
    {
        string[] rows = Rows();
        string[] flags = [.. Split(options), "--standardize", "--json", "--ignore", string.Join(',', Targets.Except(Split(options)))];
        var whole = Run(["fit", Folder.Write("whole.csv", Header + string.Concat(rows)), .. flags]);
        var shared = MpiJob.Run(kind, ranks, ["fit", .. Shards(rows), "--mpi", .. flags]);

        Assert.Equal(whole["radius"], shared["radius"], 1e-6 * whole["radius"]);
        Assert.Equal(whole["value"], shared["value"], whole["gap"] + shared["gap"] + 1e-7 * whole["value"]);
        Assert.Equal(whole.Json.GetProperty("features").ToString(), shared.Json.GetProperty("features").ToString());
    }

    [MpiTheory]
    [MemberData(nameof(Kinds))]
    public void Ranks_agree_on_the_index_base_and_a_rank_may_have_no_file(string kind)
    {
        string[] parts = ["1 1:2 3:1\n1 2:1\n", "-1 0:1 1:-1\n-1 7:2\n1 0:3\n"];
        string[] flags = Split("--loss logistic --radius 2 --json");
        var shared = MpiJob.Run(kind, 3, ["fit", Folder.Write("a", parts[0]), Folder.Write("b", parts[1]), "--mpi", .. flags]);
        AssertClose(Run(["fit", Folder.Write("whole", string.Concat(parts)), .. flags]).Weights, shared.Weights, 1e-5);
    }

    [MpiTheory]
    [MemberData(nameof(Kinds))]
    public void A_program_solves_on_each_ranks_own_rows(string kind) =>
        Assert.Equal(["corrective: 2.000 -1.000 0.000", "rk4: 2.0 -1.0 0.0"], MpiJob.Run(kind, 3, [], program: "Cluster").Lines);

    [MpiTheory]
    [InlineData("openmpi", "a,y\n1,2\n2,3,4\n")]
    [InlineData("mpich", "a,y\n1,2\n2,3,4\n")]
    [InlineData("openmpi", "c,y\n1,2\n2,3\n")]
    [InlineData("mpich", "c,y\n1,2\n2,3\n")]
    public void A_bad_or_mismatched_file_ends_the_job_with_one_message(string kind, string bad)
    {
        string model = Folder.Write("model.json", "old");
        string[] files = [Folder.Write("good.csv", "a,y\n1,2\n3,5\n"), Folder.Write("worse.csv", bad)];
        var outcome = MpiJob.Run(kind, 2, ["fit", .. files, "--mpi", "--radius", "1", "--save", model]);

        Assert.NotEqual(0, outcome.Code);
        Assert.Matches(
            "rank 1.*worse.csv",
            Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal))
        );
        Assert.Equal("old", File.ReadAllText(model));
    }

    [MpiTheory]
    [InlineData("openmpi", "KILL")]
    [InlineData("mpich", "KILL")]
    [InlineData("openmpi", "INT")]
    [InlineData("mpich", "INT")]
    public async Task A_signal_to_one_rank_ends_all_and_spares_the_old_model(string kind, string signal)
    {
        string model = Folder.Write("model.json", "old");
        using var job = await StartEndlessFit(kind, model);
        await Process.Start("sh", ["-c", $"kill -{signal} {MpiJob.RanksGiven(model)[^1].Id}"]).WaitForExitAsync();
        job.Wait();
        Assert.Equal("old", await File.ReadAllTextAsync(model));
    }

    [MpiTheory]
    [InlineData("mpich")]
    public void Ranks_that_find_each_other_through_a_port_make_one_fit(string kind)
    {
        string[] flags = [.. Shards(Rows()), .. Split("--target y --radius 2 --json")];
        using var job = new MpiJob(kind, 2, ["fit", .. flags, "--mpi"], launching: "-pmi-port");

        var outcome = job.Wait();

        Assert.Contains("on 2 ranks", outcome.Error);
        Assert.Equal(Run(["fit", .. flags])["value"], outcome["value"], 1e-4);
    }

    /// <summary>Its launcher kills the ranks, where MPICH's passes the signal on. docs/cluster.md says so.</summary>
    [MpiTheory]
    [InlineData("openmpi", false)]
    [InlineData("mpich", true)]
    public async Task Ctrl_C_at_the_launcher_spares_the_old_model_and_saves_a_partial_one_as_documented(string kind, bool savesPartial)
    {
        string model = Folder.Write("model.json", "old");
        using var job = await StartEndlessFit(kind, model);

        await Process.Start("sh", ["-c", $"kill -INT {job.LauncherId}"]).WaitForExitAsync();
        job.Wait();

        Assert.Equal("old", await File.ReadAllTextAsync(model));
        Assert.Equal(savesPartial, File.Exists(model + ".partial"));
    }

    [MpiHeaderTheory]
    [MemberData(nameof(Kinds))]
    public void The_binding_matches_the_header(string kind)
    {
        // The compiler refuses a declaration that differs from the header's, and a false assertion.
        string source = Path.Combine(Paths.Root, "tests", "RkFw.Cli.Tests", "Mpi", "binding.c");
        using var compiler = Process.Start($"/usr/bin/mpicc.{kind}", ["-std=c11", "-Werror", "-fsyntax-only", source]);
        compiler.WaitForExit();
        Assert.Equal(0, compiler.ExitCode);
    }

    [Fact]
    public void A_missing_library_says_what_to_install()
    {
        var start = new ProcessStartInfo(Environment.ProcessPath, [typeof(Tool).Assembly.Location, "fit", "a.csv", "--mpi"])
        {
            RedirectStandardError = true,
            Environment = { ["RKFW_MPI_LIBRARY"] = Folder["absent.so"] },
        };
        using var tool = Process.Start(start);
        Assert.Matches("^error: .*[Ii]nstall.*Open MPI", tool.StandardError.ReadToEnd());
    }

    [Fact]
    public void Several_files_are_one_data_set()
    {
        string[] flags = Split("--target y --radius 2 --json");
        string whole = Folder.Write("whole.csv", Header + string.Concat(Rows()));
        Assert.Equal(Run(["fit", whole, .. flags]).Weights, Run(["fit", .. Shards(Rows()), .. flags]).Weights);
    }

    private async Task<MpiJob> StartEndlessFit(string kind, string model)
    {
        string pipe = Folder["pipe"];
        await Process.Start("mkfifo", pipe).WaitForExitAsync();
        string[] endless = Split("--target y --radius 2 --method vanilla --tolerance 0 --iterations 2000000000");
        string text = Header + string.Concat(Rows());
        var job = new MpiJob(kind, 2, ["fit", Folder.Write("a.csv", text), pipe, "--mpi", "--save", model, .. endless]);
        try
        {
            // The write ends once the job is reading.
            await Task.Run(() => File.WriteAllText(pipe, text)).WaitAsync(TimeSpan.FromSeconds(60));
            await Task.Delay(TimeSpan.FromSeconds(2));
            return job;
        }
        catch (TimeoutException)
        {
            job.Dispose();
            throw;
        }
    }

    /// <summary>Sorted, so that a shard may hold one class, and lack a level.</summary>
    private static string[] Rows()
    {
        var random = new Random(1);
        string Row(int i)
        {
            double a = i / 40.0,
                b = random.NextDouble(),
                y = 2 * a - 3 * b + random.NextDouble();
            string label = y < 1 ? "low" : "high",
                kind = i < 100 ? $"k{i % 2}" : $"k{i % 3}";
            return string.Create(
                CultureInfo.InvariantCulture,
                $"{a},{(i % 17 == 3 ? null : b)},{kind},{y},{(y + random.NextDouble() > 2 ? "yes" : "no")},{(i % 5 == 4 ? "odd" : label)},{random.Next(1 + i / 20)}\n"
            );
        }

        return [.. Enumerable.Range(0, 150).Select(Row)];
    }

    private string[] Shards(string[] rows) =>
        [.. new[] { ..3, 3..3, 3..100, 100.. }.Select((range, i) => Folder.Write($"part{i}.csv", Header + string.Concat(rows[range])))];
}
