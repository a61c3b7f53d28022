namespace RkFw;

/// <summary>Which block each row falls in, and which blocks each fold learns from and is judged on.</summary>
/// <param name="BlockOf">Each of this process's rows' block; negative for a row of weight 0.</param>
/// <param name="Blocks">How many blocks there are in all processes.</param>
/// <param name="InTimeOrder">Whether a fold learns only from the blocks before its own, so that the first block is no fold.</param>
internal sealed record Folds(int[] BlockOf, int Blocks, bool InTimeOrder)
{
    public IEnumerable<int> HeldOut => Enumerable.Range(0, Blocks).Skip(InTimeOrder ? 1 : 0);

    public static Folds Of(LinearModel model, CrossValidationOptions options)
    {
        if ((options.FoldOfRow is null ? 0 : 1) + (options.Groups is null ? 0 : 1) + (options.InTimeOrder ? 1 : 0) > 1)
            throw new ArgumentException("Give at most one of FoldOfRow, Groups and InTimeOrder.", nameof(options));

        int[] rows = [.. Enumerable.Range(0, model.Rows.Weights.Length).Where(i => model.Rows.Weights[i] > 0)],
            blockOf = new int[model.Rows.Weights.Length];
        Array.Fill(blockOf, -1);
        double[] classSizes = ClassSizes(model, rows);
        if (classSizes.Any(size => size == 1))
        {
            throw new ArgumentException(
                $"Cross-validation needs at least two rows{(model.Loss.HasClasses ? " of each class, and one class has just one" : "")}. "
                    + "With fewer, give the radius yourself.",
                nameof(model)
            );
        }

        int blocks;
        if ((options.FoldOfRow ?? options.Groups) is { } labels)
        {
            string name = options.FoldOfRow is null ? nameof(options.Groups) : nameof(options.FoldOfRow);
            Require.Length(labels, blockOf.Length, "the matrix's rows", name);
            blocks = ByLabel(model.Rows.Sums, rows, labels, options, blockOf);
            if (blocks < 2)
                throw new ArgumentException($"{name} must hold at least two different values among the rows that have weight.", name);
        }
        else
        {
            blocks = (int)Math.Min(options.Folds + (options.InTimeOrder ? 1L : 0), model.Rows.Count);
            if (options.InTimeOrder)
                ByTime(model.Rows, rows, blocks, blockOf);
            else
                AssignStratified(model, rows, blocks, options.Seed, blockOf);
        }

        return new(blockOf, blocks, options.InTimeOrder);
    }

    public bool Trains(int block, int heldOut) => block >= 0 && (InTimeOrder ? block < heldOut : block != heldOut);

    public int[] RowsOf(int block) => [.. Enumerable.Range(0, BlockOf.Length).Where(row => BlockOf[row] == block)];

    private static int ClassOf(LinearModel model, int row) => model.Loss.HasClasses ? (int)Math.Max(0, model.Loss.Targets[row]) : 0;

    private static double[] ClassSizes(LinearModel model, int[] rows)
    {
        double[] sizes = new double[Math.Max(2, model.Loss.Outputs)];
        foreach (int row in rows)
            sizes[ClassOf(model, row)]++;
        model.Rows.Sums.Sum(sizes);
        return sizes;
    }

    /// <summary>Deals the shuffled rows out in turn, one class after the other, so that each fold gets its share of each.</summary>
    /// <remarks>On a cluster each process shuffles the places of all rows, so that the folds are those of the whole data.</remarks>
    private static void AssignStratified(LinearModel model, int[] rows, int blocks, int seed, int[] blockOf)
    {
        var sums = model.Rows.Sums;
        int classes = Math.Max(2, model.Loss.Outputs),
            count = checked((int)model.Rows.Count),
            first = (int)sums.Before(rows.Length);
        int[] order = [.. Enumerable.Range(0, count)];
        new Random(seed).Shuffle(order);

        // Several labels to a number, so that each process learns every row's class in few bytes.
        int bits = 1 + int.Log2(classes - 1),
            toANumber = 52 / bits;
        double[] packed = new double[model.Loss.HasClasses ? count / toANumber + 1 : 0];
        for (int i = 0; i < rows.Length && packed.Length > 0; i++)
            packed[(first + i) / toANumber] += (long)ClassOf(model, rows[i]) << ((first + i) % toANumber * bits);
        sums.Sum(packed);
        int ClassAt(int place) =>
            packed.Length == 0 ? 0 : (int)((long)packed[place / toANumber] >> (place % toANumber * bits)) & ((1 << bits) - 1);

        foreach (var (turn, place) in order.GroupBy(ClassAt).SelectMany(group => group).Index())
        {
            if (place >= first && place - first < rows.Length)
                blockOf[rows[place - first]] = turn % blocks;
        }
    }

    private static void ByTime(RowSet all, int[] rows, int blocks, int[] blockOf)
    {
        long first = all.Sums.Before(rows.Length);
        for (int i = 0; i < rows.Length; i++)
            blockOf[rows[i]] = (int)((first + i) * blocks / all.Count);
    }

    /// <summary>One block a label; or for groups, the largest first, each into the block that is smallest so far.</summary>
    private static int ByLabel(RowSums sums, int[] rows, int[] labels, CrossValidationOptions options, int[] blockOf)
    {
        double[] own = [.. rows.CountBy(row => labels[row]).SelectMany(pair => new double[] { pair.Key, pair.Value })];
        (int Label, double Size)[] groups =
        [
            .. sums.Gather(own).Chunk(2).GroupBy(pair => (int)pair[0], (label, pairs) => (label, pairs.Sum(pair => pair[1]))).Order(),
        ];
        double[] sizes = new double[options.Groups is null ? groups.Length : Math.Min(options.Folds, groups.Length)];
        if (options.Groups is not null)
            new Random(options.Seed).Shuffle(groups);

        Dictionary<int, int> blockOfLabel = [];
        foreach (var (label, size) in options.Groups is null ? groups.AsEnumerable() : groups.OrderByDescending(group => group.Size))
        {
            blockOfLabel[label] = Vectors.IndexOfMin(sizes);
            sizes[blockOfLabel[label]] += size;
        }

        foreach (int row in rows)
            blockOf[row] = blockOfLabel[labels[row]];
        return sizes.Length;
    }
}
