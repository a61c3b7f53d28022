using System.Numerics;

namespace RkFw.Generator;

/// <summary>A polynomial in k with integer coefficients, lowest degree first.</summary>
internal sealed class Polynomial(params BigInteger[] coefficients)
{
    private readonly BigInteger[] _terms = coefficients;

    public bool IsZero => _terms.All(term => term.IsZero);

    public bool HasNoNegativeTerm => _terms.All(term => term.Sign >= 0);

    public int Length => _terms.Length;

    public int Bits => _terms.Max(term => term.Bits());

    public static Polynomial operator *(BigInteger factor, Polynomial p) => new([.. p._terms.Select(term => factor * term)]);

    public static Polynomial operator +(Polynomial p, Polynomial q) => p.Zip(q, BigInteger.Add);

    public static Polynomial operator -(Polynomial p, Polynomial q) => p.Zip(q, BigInteger.Subtract);

    public static Polynomial operator *(Polynomial p, Polynomial q)
    {
        var product = new BigInteger[p.Length + q.Length - 1];
        for (int i = 0; i < p.Length; i++)
        {
            for (int j = 0; j < q.Length; j++)
                product[i + j] += p._terms[i] * q._terms[j];
        }

        return new(product);
    }

    public bool SameAs(Polynomial other) => _terms.SequenceEqual(other._terms);

    /// <summary>The least integer k ≥ 1 with p(k) = 0, or null if there is none. The values are integers, so there p² − 1 is negative.</summary>
    public BigInteger? FirstRoot(OperationBudget budget) =>
        _terms[0].Sign > 0 && HasNoNegativeTerm ? null : (this * this - new Polynomial(1)).FirstNegative(1, budget);

    public BigInteger At(BigInteger k)
    {
        var value = BigInteger.Zero;
        for (int i = Length - 1; i >= 0; i--)
            value = value * k + _terms[i];
        return value;
    }

    /// <summary>The least integer k ≥ <paramref name="from"/> with p(k) &lt; 0, or null if there is none at all.</summary>
    /// <remarks>
    /// By the Budan-Fourier theorem the number of sign changes among the coefficients of p(k + s) never grows with s,
    /// and p has no root while it stays the same. So only the few integers at which it falls need a look.
    /// </remarks>
    public BigInteger? FirstNegative(BigInteger from, OperationBudget budget)
    {
        if (HasNoNegativeTerm)
            return null;

        var k = from;
        while (true)
        {
            int sign = At(k).Sign;
            if (sign < 0)
                return k;
            if (sign == 0)
            {
                k++;
                continue;
            }

            int changes = SignChanges(k, budget);
            if (changes == 0)
                return null;
            k = NextFall(k, changes, budget);
        }
    }

    private BigInteger NextFall(BigInteger from, int changes, OperationBudget budget)
    {
        BigInteger low = from,
            high = from + 1;
        while (SignChanges(high, budget) == changes)
            (low, high) = (high, high + 2 * (high - low));
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = SignChanges(middle, budget) == changes ? (middle, high) : (low, middle);
        }

        return high;
    }

    private int SignChanges(BigInteger shift, OperationBudget budget)
    {
        budget.Spend(Length * Length / 2, Bits + Length * shift.Bits(), shift.Bits());
        BigInteger[] shifted = [.. _terms];
        for (int i = 0; i < Length - 1; i++)
        {
            for (int j = Length - 2; j >= i; j--)
                shifted[j] += shift * shifted[j + 1];
        }

        int[] signs = [.. shifted.Select(term => term.Sign).Where(sign => sign != 0)];
        return signs.Skip(1).Where((sign, before) => sign != signs[before]).Count();
    }

    private Polynomial Zip(Polynomial other, Func<BigInteger, BigInteger, BigInteger> combine) =>
        new([
            .. Enumerable
                .Range(0, Math.Max(Length, other.Length))
                .Select(i => combine(_terms.ElementAtOrDefault(i), other._terms.ElementAtOrDefault(i))),
        ]);
}
