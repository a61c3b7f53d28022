namespace RkFw;

/// <summary>A region of matrices that bounds their spectrum, as the correction sees it: through a few factors, refitted.</summary>
internal abstract class SpectralSet(Pattern pattern, double radius)
{
    private readonly Random _noise = new(1);

    public double Radius => radius;

    protected abstract bool HasOrigin { get; }

    protected Pattern Pattern => pattern;

    /// <summary>
    /// The point of the region nearest to X − length × gradient, among those of no higher rank in a subspace that one round of
    /// power iteration gives. Also the squared distance moved.
    /// </summary>
    public abstract (Factors Factors, double SquaredMove) Step(Factors from, double[] gradient, double length);

    public Factors Factor(Mixture start, double[] x)
    {
        bool isFactored = start.Atoms.All(atom => atom.RankOne is not null || atom.IsZero);
        var terms = start.Atoms.Zip(start.Weights).Where(share => share.First.RankOne is not null).ToList();
        List<double[]> right = [];
        foreach (double[] direction in isFactored ? terms.Select(term => term.First.RankOne!.Right) : x.Chunk(pattern.Columns))
            Basis.Extend(right, [.. direction]);

        double[][] left = isFactored ? [.. right.Select(Image)] : Products(x, right, transposed: false);
        return Step(new(left, [.. right], Vectors.Filled(left.Length, 1)), new double[x.Length], 0).Factors;

        double[] Image(double[] v)
        {
            double[] image = new double[pattern.Rows];
            foreach (var (atom, weight) in terms)
                Vectors.AddScaled(image, weight * atom.RankOne!.Scale * Vectors.Dot(atom.RankOne.Right, v), atom.RankOne.Left);
            return image;
        }
    }

    /// <summary>Drops the terms of weight 0, and puts the oracle's direction on trial, with some random ones if all had weight.</summary>
    public Factors IncludeVertex(Factors factors, Atom vertex)
    {
        int rank = factors.Rank;
        List<double[]> right = [.. factors.Right[..rank]];
        if (!vertex.IsZero)
            Basis.Extend(right, [.. vertex.RankOne?.Right ?? vertex.ToArray().Chunk(pattern.Columns).MaxBy(row => Vectors.Dot(row, row))!]);
        for (int more = rank == factors.Weights.Length ? rank / 3 : 0; more > 0; more--)
            Basis.Extend(right, [.. Enumerable.Range(0, pattern.Columns).Select(_ => _noise.NextDouble() - 0.5)]);

        var added = Enumerable.Range(rank, right.Count - rank);
        return new(
            [.. factors.Left[..rank], .. added.Select(_ => new double[pattern.Rows])],
            [.. right],
            [.. factors.Weights[..rank], .. added.Select(_ => 0.0)]
        );
    }

    public Mixture ToMixture(Factors factors)
    {
        List<(Atom, double)> shares = [];
        for (int i = 0; i < factors.Rank; i++)
        {
            shares.Add(
                (new(pattern.Count) { RankOne = new(pattern, radius, factors.Left[i], factors.Right[i]) }, factors.Weights[i] / radius)
            );
        }

        return Mixture.Padded(shares, pattern.Count, withOrigin: HasOrigin || shares.Count == 0);
    }

    /// <summary>The product of a matrix with each of some vectors.</summary>
    protected double[][] Products(double[] matrix, IReadOnlyList<double[]> vectors, bool transposed)
    {
        double[][] products = [.. vectors.Select(_ => new double[transposed ? pattern.Columns : pattern.Rows])];
        var job = new ProductsJob(pattern, matrix, vectors, products, transposed);
        Workers.For(products.Length, job, share: pattern is Pattern.Observed { Count: > 5000 });
        return products;
    }

    private readonly struct ProductsJob(
        Pattern pattern,
        double[] matrix,
        IReadOnlyList<double[]> vectors,
        double[][] products,
        bool transposed
    ) : IJob
    {
        public void Run(int chunk) => pattern.AddProduct(matrix, vectors[chunk], products[chunk], transposed);
    }
}
