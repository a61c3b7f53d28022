using System.Globalization;

namespace RkFw.Tests;

public class PrintedFloatTests
{
    [Fact]
    public void A_float_widens_to_the_decimal_that_it_prints_as()
    {
        var random = new Random(1);
        float[] numbers =
        [
            0,
            -0f,
            10.19f,
            float.NaN,
            float.NegativeInfinity,
            .. Enumerable.Range(-149, 277).Select(power => MathF.ScaleB(1, power)),
            .. Enumerable.Range(0, 200_001).Select(_ => BitConverter.Int32BitsToSingle((int)random.NextInt64())),
        ];
        double[] widened = new double[numbers.Length];
        PrintedFloat.ToDoubles(numbers, widened);
        Assert.Equal(
            numbers.Select(number => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
            widened
        );
    }
}
