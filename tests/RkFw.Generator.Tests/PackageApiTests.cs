using System.Reflection;
using PublicApiGenerator;

namespace RkFw.Generator.Tests;

/// <summary>RkFw's own snapshot is with its tests. .ci/released compares every package with each release.</summary>
public class PackageApiTests
{
    [Theory]
    [InlineData("RkFw.Data")]
    [InlineData("RkFw.OrTools")]
    [InlineData("RkFw.Mpi")]
    public Task The_public_surface_is_the_supported_one(string package) =>
        Verify(Assembly.Load(package).GeneratePublicApi(new() { IncludeAssemblyAttributes = false }))
            .UseDirectory("Snapshots")
            .UseFileName(package);
}
