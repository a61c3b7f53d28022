namespace RkFw;

/// <summary>The hull of an explicit quadratic, whose Hessian holds sᵢᵀQsⱼ.</summary>
internal sealed class QuadraticHull(Run run, ActiveSet set, IQuadraticForm form) : Hull(run, set)
{
    private readonly double[] _product = new double[form.Linear.Length];

    public override double NewtonCost() => 0;

    protected override void AddRows(SymmetricMatrix hessian, int first)
    {
        for (int i = first; i < hessian.Size; i++)
        {
            Array.Clear(_product);
            form.AddProduct(Set.Atoms[i], 1, _product);
            var row = hessian.Row(i);
            for (int j = 0; j < row.Length; j++)
                row[j] = Set.Atoms[j].Dot(_product);
        }
    }
}
