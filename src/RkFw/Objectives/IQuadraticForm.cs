namespace RkFw;

/// <summary>A function ½xᵀQx + qᵀx + constant, by its parts.</summary>
internal interface IQuadraticForm
{
    /// <summary>q, the gradient at 0.</summary>
    ReadOnlySpan<double> Linear { get; }

    /// <summary>The value at 0.</summary>
    double Constant { get; }

    /// <summary>gradient ← gradient + weight × Q·atom.</summary>
    void AddProduct(Atom atom, double weight, Span<double> gradient);
}
