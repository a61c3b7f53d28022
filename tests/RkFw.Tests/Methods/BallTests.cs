using MathNet.Numerics.LinearAlgebra;

namespace RkFw.Tests;

public class BallTests
{
    /// <summary>In the Hessian's own axes the answer is bᵢ/(hᵢ + λ), and bisection finds the λ that puts it on the sphere.</summary>
    [Fact]
    public void A_quadratic_of_any_spectrum_reaches_the_answer_of_the_secular_equation() => ForAll(200, random =>
        {
            int n = random.Next(1, 40),
                stiff = random.Next(n + 1);
            double soft = Math.Pow(10, -random.Next(9)) * Math.Min(1, random.Next(5)),
                radius = Math.Pow(10, 4 * random.NextDouble() - 1);
            double[] h = [.. Enumerable.Range(0, n).Select(i => (i < stiff ? 1 : soft) * (0.1 + random.NextDouble()))],
                b = [.. h.Select(entry => Math.Sqrt(entry + 1e-12) * random.Gaussian())];
            double low = 0,
                high = 1e3;
            for (int round = 0; round < 200; round++)
            {
                double middle = (low + high) / 2;
                (low, high) =
                    b.Select((entry, i) => Math.Pow(entry / (h[i] + middle), 2)).Sum() > radius * radius ? (middle, high) : (low, middle);
            }

            double least = b.Select((entry, i) => entry * entry / (h[i] + high) * (h[i] / (h[i] + high) / 2 - 1)).Sum();
            var axes = CreateMatrix.Dense(n, n, random.Gaussians(n * n)).QR().Q;
            var hessian = axes * CreateMatrix.DenseOfDiagonalArray(h) * axes.Transpose();
            var objective = new Quadratic(
                DenseMatrix.FromColumnMajor(((hessian + hessian.Transpose()) / 2).ToColumnMajorArray(), n, n),
                (-axes * CreateVector.Dense(b)).ToArray()
            );

            var solution = FrankWolfe.Minimize(objective, new LpBall(2, radius));
            double rounding = 1e-14 * (radius * radius + Math.Abs(least));
            Assert.Equal(Status.Converged, solution.Status);
            Assert.InRange(Math.Sqrt(Dot(solution.X, solution.X)), 0, radius * (1 + 1e-14));
            Assert.InRange(solution.Value - least, -rounding, solution.Gap + rounding);
        });

    [Fact]
    public void Nearly_low_rank_data_takes_few_gradients_along_a_logistic_path()
    {
        const int Rows = 300,
            Columns = 60;
        var random = new Random(1);
        var a =
            CreateMatrix.Dense(Rows, 3, random.Gaussians(Rows * 3)) * CreateMatrix.Dense(3, Columns, random.Gaussians(3 * Columns))
            + 1e-3 * CreateMatrix.Dense(Rows, Columns, random.Gaussians(Rows * Columns));
        var model = new Logistic(
            Layout(0, a.ToColumnMajorArray(), Rows),
            [.. a.Column(0).Select(score => score + 0.5 * random.Gaussian() > 0 ? 1.0 : -1)],
            new() { Intercept = true, Standardize = true }
        );
        var path = FrankWolfe.Path(model, radius => new LpBall(2, radius), [.. Enumerable.Range(0, 30).Select(i => Math.Pow(1.25, i))]);
        Assert.All(path, point => Assert.Equal(Status.Converged, point.Status));
        Assert.InRange(path.Max(point => point.GradientCalls), 1, 10);
    }
}
