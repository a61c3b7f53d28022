using System.Numerics;
using System.Runtime.InteropServices;

namespace RkFw.Data;

/// <summary>Loads whole columns of numbers straight into the matrix, a thread to a column, from a source that stores them so.</summary>
/// <param name="source">The source.</param>
/// <param name="cells">Each feature's place in a record.</param>
/// <param name="rows">The rows.</param>
/// <param name="kept">Which of the source's rows those are, from 0.</param>
/// <param name="problems">Names the places of cells.</param>
internal sealed class ColumnLoader(Source source, int[] cells, StoredRows rows, List<int> kept, CellProblems problems)
{
    private readonly IColumnSource _columns = (IColumnSource)source.Records!;

    /// <summary>Takes every row, if the target is all that is left to read and every row has one. Otherwise it does nothing.</summary>
    public bool TryLoadTargets(int cell)
    {
        if (rows.ByRow.Length > 0 || rows.Plan is not { Weights: null, Offset: null, Group: null } || !_columns.HoldsNumbers(cell))
            return false;

        double[] targets = GC.AllocateUninitializedArray<double>(_columns.Rows);
        _columns.ReadNumbers(cell, targets);
        if (Vectors.IndexOfNonFinite(targets) >= 0)
            return false;

        kept.AddRange(Enumerable.Range(0, targets.Length));
        rows.AddTargetsAlone(targets);
        return true;
    }

    /// <summary>Fills the columns that were not read record by record.</summary>
    public void Load<T>(T[] matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] features = [.. Enumerable.Range(0, cells.Length).Except(rows.ByRow)];
        string?[] faults = new string?[features.Length];
        Workers.For(features.Length, index =>
            faults[index] = Load(features[index], matrix.AsSpan(features[index] * kept.Count, kept.Count))
        );
        foreach (string fault in faults.OfType<string>())
            rows.Report(fault, () => fault);
    }

    /// <summary>Returns the first problem with the column, if it has one.</summary>
    private string? Load<T>(int feature, Span<T> column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        source.Cancellation.ThrowIfCancellationRequested();
        bool isInPlace = typeof(T) == typeof(double) && kept.Count == _columns.Rows;
        using var scratch = new Scratch(isInPlace ? 0 : _columns.Rows);
        var numbers = isInPlace ? MemoryMarshal.Cast<T, double>(column) : scratch.Span;
        _columns.ReadNumbers(cells[feature], numbers);
        if (isInPlace && Vectors.IndexOfNonFinite(numbers) < 0)
            return null;

        for (int i = 0; i < column.Length; i++)
        {
            double number = numbers[kept[i]];
            if (double.IsNaN(number))
                rows.Vocabularies[feature].FirstMissing ??= problems.Place(kept[i] + 1, cells[feature]);

            column[i] = T.CreateTruncating(double.IsNaN(number) ? Vocabulary.Box(Vocabulary.Missing) : number);
            if (T.IsInfinity(column[i]))
            {
                string why = double.IsFinite(number) ? CellProblems.TooLargeForSingle : CellProblems.NotFinite;
                return $"{problems.Place(kept[i] + 1, cells[feature])}: {Words.Quote(Cells.Level(number))} {why}";
            }
        }

        return null;
    }
}
