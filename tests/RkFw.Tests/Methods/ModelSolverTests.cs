namespace RkFw.Tests;

public class ModelSolverTests
{
    private const int Size = 400;

    /// <summary>Time runs out after a number of products, which stands in for a clock.</summary>
    [Fact]
    public void A_model_solve_ends_a_few_products_after_its_time_and_keeps_its_gain() => ForAll(60, random =>
        {
            IRegion region = random.Next(2) == 0 ? new Box(Vectors.Filled(Size, -50), Vectors.Filled(Size, 50)) : new LpBall(2, 3000);
            int allowed = random.Next(60);
            using var chain = new Chain();
            double[] gradient = random.Gaussians(Size),
                point = new double[Size],
                product = new double[Size];

            new ModelSolver(Region.Of(region), chain, () => chain.Products < allowed).Minimize(new double[Size], gradient, 0, 600, point);

            Assert.InRange(chain.Products, allowed, allowed + 15);
            chain.Multiply(point, product);
            Assert.True(Dot(gradient, point) + Dot(point, product) / 2 < 0);
            Assert.True(Region.Of(region).Contains(point));
        });

    /// <summary>Second differences, on which conjugate gradients need about as many products as there are variables.</summary>
    private sealed class Chain() : Curvature(Size)
    {
        public int Products { get; private set; }

        public override bool IsExact => true;

        public override void Diagonal(Span<double> diagonal) => diagonal.Fill(2);

        public override void Multiply(ReadOnlySpan<double> v, Span<double> result)
        {
            Products++;
            for (int j = 0; j < Size; j++)
                result[j] = 2 * v[j] - (j > 0 ? v[j - 1] : 0) - (j + 1 < Size ? v[j + 1] : 0);
        }
    }
}
