namespace RkFw.Tests;

public class MeasureTests
{
    [Fact]
    public void The_slope_of_a_power_law_is_its_exponent() =>
        Assert.Equal(
            -1.5,
            Convergence.Slope(Enumerable.Range(0, 100).Select(k => new TracePoint { Iteration = k, Gap = 7 * Math.Pow(k, -1.5) })),
            1e-12
        );

    [Fact]
    public void Zig_zag_energy_is_the_sideways_part_of_each_step()
    {
        Assert.Equal(
            2,
            Convergence.ZigZagEnergy(
                [
                    [0, 0],
                    [3, 2],
                    [6, 0],
                    [7, 5],
                    [6, 0],
                ],
                2
            ),
            1e-15
        );
        Assert.Equal(
            0,
            Convergence.ZigZagEnergy(
                [
                    [0, 0],
                    [1, 1],
                    [5, 5],
                ],
                2
            ),
            1e-15
        );
    }

    [Fact]
    public void Identification_is_the_last_step_outside_the_support()
    {
        TracePoint[] trace =
        [
            .. Enumerable.Select([0, 2, 1, 2, 0, 1, 2], (int axis, int k) => new TracePoint { Iteration = k, Axis = axis }),
        ];
        Assert.Equal(4, Convergence.IdentificationStep(trace, [1, -1, 0]));
        Assert.Equal(0, Convergence.IdentificationStep(trace, [1, -1, 1]));
    }

    [Theory]
    [InlineData(1.0, true)]
    [InlineData(1.001, false)]
    [InlineData(double.NaN, false)]
    public void The_gradient_check_finds_a_wrong_entry(double factor, bool passes)
    {
        var objective = new Objective(3, (x, gradient) =>
        {
            (gradient[0], gradient[1], gradient[2]) = (Math.Exp(x[0]), factor * 4 * Math.Pow(x[1], 3), 2 * x[2]);
            return Math.Exp(x[0]) + Math.Pow(x[1], 4) + x[2] * x[2];
        });
        var check = GradientCheck.At(objective, [0.3, 2, 0]);
        Assert.Equal(passes, check.Passed);
        Assert.True(passes || (check.Index == 1 && Math.Abs(check.Estimated - 32) < 1e-6));
    }
}
