using PublicApiGenerator;

namespace RkFw.Tests;

public class PublicApiTests
{
    /// <summary>Scheme types are left out, so that adding a tableau needs no new snapshot; CertificateTests holds their names.</summary>
    [Fact]
    public Task The_public_surface_is_the_supported_one() =>
        Verify(
            typeof(FrankWolfe).Assembly.GeneratePublicApi(
                new()
                {
                    IncludeAssemblyAttributes = false,
                    IncludeTypes =
                    [
                        .. typeof(FrankWolfe)
                            .Assembly.GetExportedTypes()
                            .Where(type => type.IsInterface || !type.IsAssignableTo(typeof(IScheme))),
                    ],
                }
            )
        );
}
