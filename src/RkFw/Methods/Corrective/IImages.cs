namespace RkFw;

/// <summary>The matrix B whose columns are the scores A·s of the active atoms.</summary>
internal interface IImages : IDisposable
{
    int Count { get; }

    /// <summary>Roughly the nanoseconds of one product with B. Only its ratio to other such estimates is used.</summary>
    double PassTime { get; }

    /// <summary>Roughly the nanoseconds of forming all of BᵀDB.</summary>
    double GramTime { get; }

    void Append(Atom atom);

    /// <summary>Keeps the columns at these rising indices.</summary>
    void Retain(ReadOnlySpan<int> kept);

    /// <summary>scores ← B·weights.</summary>
    void Combine(ReadOnlySpan<double> weights, Span<double> scores);

    /// <summary>result ← Bᵀr.</summary>
    void Dots(ReadOnlySpan<double> r, Span<double> result);

    /// <summary>result ← the diagonal of BᵀDB.</summary>
    void Squares(ReadOnlySpan<double> d, Span<double> result);

    /// <summary>Adds BᵀDB to the rows from <paramref name="first"/> on.</summary>
    void AddGram(ReadOnlySpan<double> d, SymmetricMatrix gram, int first);
}
