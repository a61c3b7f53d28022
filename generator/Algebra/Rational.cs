using System.Globalization;
using System.Numerics;

namespace RkFw.Generator;

/// <summary>An exact fraction in lowest terms, with a positive denominator.</summary>
internal sealed record Rational
{
    public static readonly Rational Zero = 0;
    public static readonly Rational One = 1;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        Numerator = numerator / divisor;
        Denominator = denominator / divisor;
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public int Sign => Numerator.Sign;

    public int Bits => Math.Max(Numerator.Bits(), Denominator.Bits());

    public static implicit operator Rational(int value) => new(value, 1);

    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    public static Rational operator +(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator + b.Numerator * a.Denominator, a.Denominator * b.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) => new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) => new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    public static bool operator <(Rational a, Rational b) => a.Numerator * b.Denominator < b.Numerator * a.Denominator;

    public static bool operator >(Rational a, Rational b) => b < a;

    public static Rational PowerOfTen(int exponent) =>
        exponent >= 0 ? new(BigInteger.Pow(10, exponent), 1) : new(1, BigInteger.Pow(10, -exponent));

    public static Rational Sum(IEnumerable<Rational> terms) => terms.Aggregate(Zero, (sum, term) => sum + term);

    public Rational Abs() => Sign < 0 ? -this : this;

    /// <summary>This value times a multiple of its denominator.</summary>
    public BigInteger Over(BigInteger commonDenominator) => Numerator * (commonDenominator / Denominator);

    /// <summary>The nearest decimal with the given number of places, which may be negative.</summary>
    public Rational Round(int places)
    {
        var scale = PowerOfTen(places);
        return new Rational((this * scale).Nearest(), 1) / scale;
    }

    /// <summary>The square root: exact if it is rational, else good to the given number of digits.</summary>
    public Rational Sqrt(int digits, out bool exact)
    {
        var scale = BigInteger.Pow(10, digits);
        var square = Numerator * Denominator * scale * scale;
        var root = square.FloorSqrt();
        exact = root * root == square;
        return new(root, Denominator * scale);
    }

    /// <summary>A decimal of at most so many significant digits, the same on every runtime and in every culture.</summary>
    public string ToDecimal(int digits)
    {
        if (Sign == 0)
            return "0";

        int places = digits - 1 - (Digits(BigInteger.Abs(Numerator)).Length - Digits(Denominator).Length);
        if (Abs() < PowerOfTen(digits - 1 - places))
            places++;
        string all = Digits((Abs() * PowerOfTen(places)).Nearest());
        string kept = all.TrimEnd('0');
        int point = all.Length - places;
        string text = point switch
        {
            < -5 or > 15 => kept.Insert(1, ".").TrimEnd('.') + "e" + Digits(point - 1),
            <= 0 => "0." + new string('0', -point) + kept,
            _ when point >= kept.Length => kept.PadRight(point, '0'),
            _ => kept.Insert(point, "."),
        };
        return Sign < 0 ? "-" + text : text;
    }

    /// <summary>From as many digits as generated code has.</summary>
    public double ToDouble(int digits = 20) =>
        Abs() < PowerOfTen(308) ? double.Parse(ToDecimal(digits), CultureInfo.InvariantCulture) : Sign * double.MaxValue;

    /// <summary>A short fraction as such, and anything else as a decimal.</summary>
    public override string ToString() => Denominator.IsOne || Bits > 20 ? ToDecimal(12) : Digits(Numerator) + "/" + Digits(Denominator);

    private static string Digits(BigInteger value) => value.ToString(CultureInfo.InvariantCulture);

    private BigInteger Nearest() => (2 * Numerator + Sign * Denominator) / (2 * Denominator);
}
