namespace RkFw;

/// <summary>The hull of an explicit quadratic, whose Hessian holds sᵢᵀQsⱼ.</summary>
internal sealed class QuadraticHull(Iterate x, ActiveSet set, IQuadraticForm form) : Hull(x, set)
{
    private readonly double[] _product = new double[form.Linear.Length];

    public override double NewtonCost(bool whole) => 0;

    protected override void AddRows(SymmetricMatrix hessian, int first)
    {
        for (int i = first; i < hessian.Size; i++)
        {
            Array.Clear(_product);
            form.AddProduct(Set.Atoms[i], 1, _product);
            AddDots(_product, hessian.Row(i));
        }
    }
}
