using System.Runtime.CompilerServices;

namespace RkFw;

internal sealed record Column(string Name, double Lower, double Upper, bool IsInteger = false);

internal sealed record Row(string Name, double Lower, double Upper, int[] Indices, double[] Values);

/// <summary>A polytope's description, checked for what needs no solver.</summary>
internal sealed class Constraints
{
    /// <summary>Files write infinity as 1e20 or 1e30, and the solvers read it so.</summary>
    private const double Infinite = 1e20;

    /// <summary>A row may be missed by this share of the sum of its terms' sizes. Files print eight to twelve digits, so their rows agree no better.</summary>
    private const double Tolerance = 1e-8;

    /// <summary>And by this share of the terms that it would have if all its variables were as large, in their own units, as any that rows link them to.</summary>
    private const double Rounding = 1e-12;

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

    public Bounds Bounds => field ??= new([.. Columns.Select(column => column.Lower)], [.. Columns.Select(column => column.Upper)]);

    /// <inheritdoc cref="Scaling.Units"/>
    public double[] Units => field ??= Scaling.Units(Rows, Columns);

    /// <summary>For each variable, one that stands for all those that rows link it to.</summary>
    private int[] Components => field ??= FindComponents();

    /// <summary>For each component, the least bound that is not 0 of its variables and rows, in their units. It gives a size to one whose x is all near 0.</summary>
    private double[] LeastBounds => field ??= FindLeastBounds();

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

        var rows = new Row[a.Rows];
        foreach (var (i, entries) in ByRows(a).Index())
            rows[i] = new($"{i}", rowLower[i], rowUpper[i], [.. entries.Indices], [.. entries.Values]);
        return new(rows, columns);
    }

    /// <summary>Whether x meets every row and bound, within the tolerance.</summary>
    public bool Hold(ReadOnlySpan<double> x) => Violation(x) <= 1;

    /// <summary>The most by which x misses a row or a bound, as a multiple of what is allowed.</summary>
    [MethodImpl(Simd.Hot)]
    public double Violation(ReadOnlySpan<double> x)
    {
        var (units, components) = (Units, Components);
        using Scratch scratch = new(x.Length),
            largest = new(x.Length);
        var sizes = largest.Span;
        sizes.Clear();
        for (int j = 0; j < x.Length; j++)
            sizes[components[j]] = Math.Max(sizes[components[j]], Math.Abs(x[j]) / units[j]);

        double worst = 0,
            overall = Vectors.LargestMagnitude(sizes);
        for (int j = 0; j < x.Length; j++)
            sizes[j] = Math.Max(sizes[j], Math.Min(overall, LeastBounds[j]));
        var allowed = scratch.Span;
        for (int j = 0; j < x.Length; j++)
        {
            var (_, lower, upper, _) = Columns[j];
            allowed[j] =
                Tolerance * Math.Abs(x[j])
                + Rounding * Math.Min(sizes[components[j]] * units[j], Math.Max(Math.Abs(lower), Math.Abs(upper)));
            worst = Worse(worst, Math.Max(lower - x[j], x[j] - upper), allowed[j]);
        }

        foreach (var (_, lower, upper, indices, values) in Rows)
        {
            double sum = 0,
                margin = 0;
            for (int e = 0; e < indices.Length; e++)
            {
                sum += values[e] * x[indices[e]];
                margin += Math.Abs(values[e]) * allowed[indices[e]];
            }

            worst = Worse(worst, Math.Max(lower - sum, sum - upper), margin);
        }

        return worst;
    }

    /// <summary>Whether no row ever stops a move in this direction, but for a billionth of its terms.</summary>
    public bool AllowRay(ReadOnlySpan<double> direction)
    {
        foreach (var (_, lower, upper, indices, values) in Rows)
        {
            double sum = 0,
                terms = 0;
            for (int e = 0; e < indices.Length; e++)
            {
                sum += values[e] * direction[indices[e]];
                terms += Math.Abs(values[e] * direction[indices[e]]);
            }

            if (Math.Abs(sum) > Region.Margin * terms && double.IsFinite(sum > 0 ? upper : lower))
                return false;
        }

        return true;
    }

    private double[] FindLeastBounds()
    {
        double[] least = Vectors.Filled(Columns.Length, double.PositiveInfinity);
        void Note(int j, double lower, double upper, double unit)
        {
            foreach (double bound in (ReadOnlySpan<double>)[lower, upper])
                least[Components[j]] = bound == 0 ? least[Components[j]] : Math.Min(least[Components[j]], Math.Abs(bound) / unit);
        }

        for (int j = 0; j < Columns.Length; j++)
            Note(j, Columns[j].Lower, Columns[j].Upper, Units[j]);
        foreach (var row in Rows.Where(row => row.Indices.Length > 0))
            Note(row.Indices[0], row.Lower, row.Upper, Scaling.UnitOf(row, Units));
        return least;
    }

    /// <summary>By union-find, with path halving.</summary>
    private int[] FindComponents()
    {
        int[] parents = [.. Enumerable.Range(0, Columns.Length)];
        int Root(int j)
        {
            while (parents[j] != j)
                j = parents[j] = parents[parents[j]];
            return j;
        }

        foreach (var row in Rows)
        {
            foreach (int j in row.Indices)
                parents[Root(j)] = Root(row.Indices[0]);
        }

        return [.. Enumerable.Range(0, Columns.Length).Select(Root)];
    }

    private static double Worse(double worst, double excess, double allowed) => excess <= 0 ? worst : Math.Max(worst, excess / allowed);

    /// <summary>The entries that are not 0, with repeated ones added up.</summary>
    [MethodImpl(Simd.Hot)]
    private static (List<int> Indices, List<double> Values)[] ByRows(Matrix a)
    {
        (List<int> Indices, List<double> Values)[] rows =
        [
            .. Enumerable.Range(0, a.Rows).Select(_ => (new List<int>(), new List<double>())),
        ];
        int[] all = [.. Enumerable.Range(0, a.Rows)];
        double[] column = new double[a.Rows];
        for (int j = 0; j < a.Columns; j++)
        {
            a.AddColumn(j, 1, column);
            foreach (int i in a is SparseMatrix sparse ? sparse.RowsOf(j) : all)
            {
                if (column[i] == 0)
                    continue;
                rows[i].Indices.Add(j);
                rows[i].Values.Add(column[i]);
                column[i] = 0;
            }
        }

        return rows;
    }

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
