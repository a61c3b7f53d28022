using System.Reflection;

namespace RkFw.Testing;

public static class Paths
{
    public static string Root { get; } =
        typeof(Paths).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "RepositoryRoot").Value;

    /// <summary>Why a test of third-party data is skipped, or null if the data is there.</summary>
    public static string WithoutShared =>
        Directory.Exists(Shared("data")) ? null : "Needs the third-party files of ../shared, which are not part of the repository.";

    public static string Case(string name) => Path.Combine(Root, "tests", "cases", name);

    public static string Shared(string path) => Path.GetFullPath(Path.Combine(Root, "..", "shared", path));
}

public sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute() => Skip = Paths.WithoutShared;
}

public sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute() => Skip = Paths.WithoutShared;
}

public sealed class TemporaryFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("rkfw").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
