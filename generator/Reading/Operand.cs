namespace RkFw.Generator;

/// <summary>What a part of a line stands for.</summary>
internal abstract record Operand;

/// <summary>A coefficient, with its constant parts worked out.</summary>
internal sealed record Scalar(Expression Value) : Operand;

/// <summary>A weighted sum of points or of gradients, in which each stands once.</summary>
internal sealed record Sum(VectorKind Kind, IReadOnlyList<Term> Terms) : Operand
{
    /// <summary>The vector that the sum is, if it is just one.</summary>
    public Vector? Alone => Terms is [var term] && IsOne(term.Weight) ? term.Vector : null;

    public static bool IsOne(IReadOnlyList<Product> weight) => weight is [{ Factors: [] } only] && only.Constant.Value == 1;

    public static Sum Of(Vector vector) => new(vector.Kind, [new(vector, [new(new(default, 1), [])])]);

    public Sum Plus(Sum other) =>
        this with
        {
            Terms =
            [
                .. Terms
                    .Concat(other.Terms)
                    .GroupBy(term => term.Vector)
                    .Select(like => new Term(like.Key, Collect(like.SelectMany(term => term.Weight)))),
            ],
        };

    /// <summary>Adds up the products that have the same factors.</summary>
    public static Product[] Collect(IEnumerable<Product> products) =>
        [
            .. from product in products
            group product by string.Join("*", product.Factors.Select(factor => factor.Canonical())) into like
            let constant = Rational.Sum(like.Select(product => product.Constant.Value))
            where constant.Sign != 0
            select like.First() with
            {
                Constant = new(default, constant),
            },
        ];
}
