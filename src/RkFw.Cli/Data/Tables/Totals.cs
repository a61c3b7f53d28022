using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RkFw.Cli;

/// <summary>Keeps the sums of a table's columns, to recognise a row that a spreadsheet has added to hold them.</summary>
internal sealed partial class Totals(int columns)
{
    /// <summary>Totals are often printed with fewer digits than what they sum.</summary>
    private const double Rounding = 1e-3;

    /// <summary>Among fewer rows, one can be the sum of the others by chance.</summary>
    private const int FewestRows = 4;

    private readonly double[] _sums = new double[columns],
        _last = new double[columns];
    private int _rows;

    public static bool IsLabel(ReadOnlySpan<char> cell) => cell.Length is >= 3 and < 20 && char.IsLetter(cell[0]) && Label().IsMatch(cell);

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

    /// <summary>Whether some column of a row that is labelled as a summary holds the sum or the mean of the rows so far.</summary>
    public bool Summarises(double[] row) =>
        _rows > 1 && row.Index().Any(cell => Equal(cell.Item, _sums[cell.Index]) || Equal(cell.Item, _sums[cell.Index] / _rows));

    /// <summary>Whether the last row added holds sums of the others: in two columns or more, and in most of those it has numbers in.</summary>
    public bool EndInSums()
    {
        int[] filled = [.. Enumerable.Range(0, columns).Where(j => double.IsFinite(_last[j]))];

        // A column of 0 and 1 with a single 1 before is no sum, so small whole numbers do not count.
        int matches = filled.Count(j => Equal(_last[j], _sums[j] - _last[j]) && _last[j] is not (1 or -1 or 2));
        return _rows > FewestRows && matches >= 2 && 2 * matches > filled.Length;
    }

    private static bool Equal(double stated, double computed) =>
        computed != 0 && Math.Abs(stated - computed) <= Rounding * Math.Abs(computed);

    [GeneratedRegex(
        @"^((grand |sub-?)?totals?|totale|sum|summe|somme|suma|gesamt|average|mean)\W*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();
}
