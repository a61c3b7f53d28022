using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RkFw.Data;

/// <summary>Keeps the sums of a table's columns, to recognise a row that a spreadsheet has added to hold them.</summary>
internal sealed partial class TotalsRow(int columns, TableLayout layout)
{
    /// <summary>Totals are often printed with fewer digits than what they sum.</summary>
    private const double Rounding = 1e-3;

    /// <summary>Among fewer rows, one can be the sum of the others by chance.</summary>
    private const int FewestRows = 4;

    private readonly double[] _sums = new double[columns],
        _last = new double[columns];
    private int _rows;

    /// <summary>The sums as they were at the last summary, from which a subtotal counts.</summary>
    private double[] _earlier = new double[columns];

    /// <summary>The labels that stood on a row which did not add up. They are levels, as Average is among ratings.</summary>
    private readonly HashSet<string> _levels = [];

    /// <summary>The place in a record where a summary's label stands.</summary>
    public int LabelCell { get; } = layout.HasRowNames ? layout.Start - 1 : layout.Start;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> row)
    {
        int j = 0;
        for (; j + Vector<double>.Count <= row.Length; j += Vector<double>.Count)
        {
            var cells = new Vector<double>(row[j..]);
            (new Vector<double>(_sums, j) + Vector.AndNot(cells, Vector.IsNaN(cells))).CopyTo(_sums, j);
        }

        for (; j < row.Length; j++)
            _sums[j] += double.IsNaN(row[j]) ? 0 : row[j];
        row.CopyTo(_last);
        _rows++;
    }

    /// <summary>Whether a row is labelled as a summary, and its numbers are the sums or the means of the rows above.</summary>
    public bool TryTakeSummary(ReadOnlySpan<char> cell, double[] row) =>
        cell.Length is >= 3 and < 20 && char.IsLetter(cell[0]) && Label().IsMatch(cell) && TryTakeSummary(cell.ToString(), row);

    /// <summary>Whether the last row added holds sums of the others: in two columns or more, and in most of those it has numbers in.</summary>
    public bool EndInSums()
    {
        int[] filled = [.. Enumerable.Range(0, columns).Where(j => double.IsFinite(_last[j]))];

        // A column of 0 and 1 with a single 1 before is no sum, so small whole numbers do not count.
        int matches = filled.Count(j => Equal(_last[j], _sums[j] - _last[j]) && _last[j] is not (1 or -1 or 2));
        return _rows > FewestRows && matches >= 2 && 2 * matches > filled.Length;
    }

    private bool TryTakeSummary(string label, double[] row)
    {
        int[] filled = [.. Enumerable.Range(0, columns).Where(j => double.IsFinite(row[j]))];
        int sums = filled.Count(j => Equal(row[j], _sums[j]) || Equal(row[j], _sums[j] - _earlier[j])),
            means = filled.Count(j => Equal(row[j], _sums[j] / _rows));

        // A year or any other steady column is near its mean in every row, so means alone need more evidence than sums.
        bool addsUp =
            sums > 0 ? 2 * (sums + means) >= filled.Length : 2 * means > filled.Length && layout.Sampled(LabelCell).Count(label.Equals) < 2;
        if (_rows < 2 || !addsUp || _levels.Contains(label))
        {
            _levels.Add(label);
            return false;
        }

        _earlier = [.. _sums];
        return true;
    }

    private static bool Equal(double stated, double computed) =>
        computed != 0 && Math.Abs(stated - computed) <= Rounding * Math.Abs(computed);

    [GeneratedRegex(
        @"^((grand |sub-?)?totals?|totale|sum|summe|somme|suma|gesamt|average|mean)\W*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();
}
