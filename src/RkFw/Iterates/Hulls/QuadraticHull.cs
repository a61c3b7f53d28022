namespace RkFw;

/// <summary>The hull of an explicit quadratic, whose Hessian holds sᵢᵀQsⱼ.</summary>
internal sealed class QuadraticHull(Iterate x, ActiveSet set, IQuadraticForm form) : Hull(x, set)
{
    public override double NewtonCost(bool whole) => 0;

    protected override void AddRows(SymmetricMatrix hessian, int first)
    {
        using var product = new Scratch(form.Linear.Length);
        for (int i = first; i < hessian.Size; i++)
        {
            product.Span.Clear();
            form.AddProduct(Set.Atoms[i], 1, product.Span);
            AddDots(product.Span, hessian.Row(i));
        }
    }
}
