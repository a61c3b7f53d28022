using System.Numerics;

namespace RkFw.Generator;

/// <summary>A ratio of polynomials in k. The denominator is kept as its factors, so that a sum finds a common one with no division.</summary>
internal sealed record Fraction(Polynomial Numerator, IReadOnlyList<Polynomial> Factors)
{
    public static Fraction K { get; } = new(new(0, 1), []);

    public int Degree => Math.Max(Numerator.Length - 1, Factors.Sum(factor => factor.Length - 1));

    public int Bits => Numerator.Bits + Factors.Sum(factor => factor.Bits);

    public Fraction Inverse => new(Multiply(new(1), Factors), [Numerator]);

    /// <summary>A polynomial with the same sign wherever the fraction is defined.</summary>
    public Polynomial Sign => Multiply(Numerator, Factors.Where(factor => !factor.HasNoNegativeTerm));

    public static implicit operator Fraction(Rational value) =>
        new(new(value.Numerator), value.Denominator.IsOne ? [] : [new(value.Denominator)]);

    public static Fraction operator *(Fraction a, Fraction b) => new(a.Numerator * b.Numerator, [.. a.Factors, .. b.Factors]);

    public static Fraction operator +(Fraction a, Fraction b)
    {
        List<Polynomial> onlyOfA = [.. a.Factors],
            onlyOfB = [];
        foreach (var factor in b.Factors)
        {
            if (onlyOfA.FindIndex(factor.SameAs) is >= 0 and int shared)
                onlyOfA.RemoveAt(shared);
            else
                onlyOfB.Add(factor);
        }

        return new(Multiply(a.Numerator, onlyOfB) + Multiply(b.Numerator, onlyOfA), [.. a.Factors, .. onlyOfB]);
    }

    public Rational At(BigInteger k) =>
        new(Numerator.At(k), Factors.Aggregate(BigInteger.One, (product, factor) => product * factor.At(k)));

    private static Polynomial Multiply(Polynomial first, IEnumerable<Polynomial> others) =>
        others.Aggregate(first, (product, factor) => product * factor);
}
