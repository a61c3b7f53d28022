namespace RkFw;

/// <summary>A function ½xᵀQx + qᵀx + constant, by its parts.</summary>
internal interface IQuadraticForm
{
    /// <summary>q, the gradient at 0.</summary>
    ReadOnlySpan<double> Linear { get; }

    /// <summary>The value at 0.</summary>
    double Constant { get; }

    /// <summary>Q, if it is at hand.</summary>
    Matrix? Hessian => null;

    /// <summary>A direction along which Q was found to curve down; null if none was.</summary>
    double[]? Concavity => null;

    /// <summary>gradient ← gradient + weight × Q·atom.</summary>
    void AddProduct(Atom atom, double weight, Span<double> gradient);
}
