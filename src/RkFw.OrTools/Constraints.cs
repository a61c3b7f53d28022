namespace RkFw;

internal sealed record Column(string Name, double Lower, double Upper, bool IsInteger = false);

internal sealed record Row(string Name, double Lower, double Upper, int[] Indices, double[] Values);

/// <summary>A polytope's description, checked for what needs no solver.</summary>
internal sealed class Constraints
{
    /// <summary>Files write infinity as 1e20 or 1e30, and the solvers read it so.</summary>
    private const double Infinite = 1e20;

    public Constraints(IEnumerable<Row> rows, IEnumerable<Column> columns)
    {
        Rows = [.. rows.Select(row => row with { Lower = Widen(row.Lower), Upper = Widen(row.Upper) })];
        Columns = [.. columns.Select(column => column with { Lower = Widen(column.Lower), Upper = Widen(column.Upper) })];
        HasIntegers = Columns.Any(column => column.IsInteger);
        if (Columns.Length == 0)
            throw new ArgumentException("The polytope has no variables.");
        foreach (var row in Rows)
            CheckBounds($"row {row.Name}", row.Lower, row.Upper);
        foreach (var column in Columns)
        {
            CheckBounds($"variable {column.Name}", column.Lower, column.Upper);
            if (column.IsInteger && Math.Ceiling(column.Lower) > column.Upper)
                throw new ArgumentException($"The polytope is empty: the bounds of variable {column.Name} hold no whole number.");
        }
    }

    public Row[] Rows { get; }

    public Column[] Columns { get; }

    public bool HasIntegers { get; }

    public static Constraints Of(
        Matrix a,
        ReadOnlySpan<double> rowLower,
        ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        ReadOnlySpan<int> integers
    )
    {
        ArgumentNullException.ThrowIfNull(a);
        Require.Length(rowLower, a.Rows, "the matrix's rows");
        Require.Length(rowUpper, a.Rows, "the matrix's rows");
        Require.Length(lower, a.Columns, "the matrix's columns");
        Require.Length(upper, a.Columns, "the matrix's columns");
        if (a.DescribeNonFinite() is { } fault)
            throw new ArgumentException(fault, nameof(a));

        var columns = new Column[a.Columns];
        for (int j = 0; j < columns.Length; j++)
            columns[j] = new($"{j}", lower[j], upper[j]);
        foreach (int j in integers)
        {
            if ((uint)j >= columns.Length)
                throw new ArgumentOutOfRangeException(nameof(integers), $"There is no variable {j} among {columns.Length}.");
            columns[j] = columns[j] with { IsInteger = true };
        }

        var entries = Entries(a).ToLookup(entry => entry.Row);
        var rows = new Row[a.Rows];
        for (int i = 0; i < rows.Length; i++)
        {
            var sums = entries[i].GroupBy(entry => entry.Column, entry => entry.Value).ToList();
            rows[i] = new($"{i}", rowLower[i], rowUpper[i], [.. sums.Select(sum => sum.Key)], [.. sums.Select(sum => sum.Sum())]);
        }

        return new(rows, columns);
    }

    /// <summary>Whether x meets every bound, to within a share of the terms that make it up.</summary>
    public bool Hold(ReadOnlySpan<double> x, double margin)
    {
        double largest = Math.Abs(x[Vectors.IndexOfMaxMagnitude(x)]);
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Max(Columns[j].Lower - x[j], x[j] - Columns[j].Upper) > margin * largest)
                return false;
        }

        foreach (var row in Rows)
        {
            double sum = 0,
                size = 0;
            for (int e = 0; e < row.Indices.Length; e++)
            {
                sum += row.Values[e] * x[row.Indices[e]];
                size = Math.Max(size, Math.Abs(row.Values[e]) * largest);
            }

            if (Math.Max(row.Lower - sum, sum - row.Upper) > margin * Math.Max(size, Math.Abs(sum)))
                return false;
        }

        return true;
    }

    private static IEnumerable<(int Row, int Column, double Value)> Entries(Matrix a) =>
        Enumerable
            .Range(0, a.Columns)
            .SelectMany(j =>
            {
                var stored = a is SparseMatrix sparse
                    ? sparse.RowsOf(j).ToArray().Zip(sparse.ValuesOf(j).ToArray())
                    : a.CopyColumn(j).Index();
                return stored.Where(entry => entry.Item2 != 0).Select(entry => (entry.Item1, j, entry.Item2));
            });

    private static double Widen(double bound) => Math.Abs(bound) >= Infinite ? bound * double.PositiveInfinity : bound;

    private static void CheckBounds(string what, double lower, double upper)
    {
        if (double.IsNaN(lower) || double.IsNaN(upper))
            throw new ArgumentException($"A bound of {what} is NaN.");
        if (lower > upper || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The polytope is empty: {what} must be at least {lower} and at most {upper}.")
            );
        }
    }
}
