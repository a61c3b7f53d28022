using OwnScheme.Schemes;
using RkFw;
using Xunit;

namespace OwnScheme;

public class SchemeTests
{
    [Fact]
    public Task The_generated_code_is_as_reviewed()
    {
        string generated = Path.Combine(AttributeReader.GetProjectDirectory(), "obj", "generated");
        return Verify(File.ReadAllText(Directory.GetFiles(generated, "Ssprk43.g.cs", SearchOption.AllDirectories).Single()));
    }

    [Fact]
    public void The_scheme_finds_the_nearest_point_of_the_ball()
    {
        var distance = new LeastSquares(DenseMatrix.FromRowMajor([1, 0, 0, 1], 2, 2), [2, 1]);
        var solution = FrankWolfe.Minimize(distance, new L1Ball(2), new Multistep<Ssprk43>(), new() { Tolerance = 1e-4 });

        Assert.True(Ssprk43.Certificate.StagesInside);
        Assert.Equal(Status.Converged, solution.Status);
        Assert.Equal(1.5, solution.X[0], 1e-3);
    }
}
