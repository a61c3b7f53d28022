using System.Runtime.CompilerServices;
using csFastFloat;

namespace RkFw.Data;

/// <summary>Reads numbers that have no grouping, no unit and a known decimal mark. This is where a numeric file spends its time.</summary>
internal static class PlainNumber
{
    /// <summary>A digit, which no mark is taken for. With it only short whole numbers are read.</summary>
    public const char UnknownMark = '0';

    /// <summary>False for anything but a plain finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(CellText cell, char mark, out double value) =>
        ShortDecimal.TryParse(cell, mark, out value) || TryParseLong(cell.Span, mark, out value);

    /// <summary>
    /// Reads the chosen cells for as long as they are plain numbers within a float's range, and returns how many it read. It also stops
    /// at a negative place.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int ReadRun(RecordReader.RawCells cells, ReadOnlySpan<int> chosen, char mark, Span<double> values)
    {
        values = values[..chosen.Length];
        for (int j = 0; j < chosen.Length; j++)
        {
            if (chosen[j] < 0)
                return j;

            // As TryParse, but a short decimal is spared the test of its range.
            var cell = cells[chosen[j]];
            if (ShortDecimal.TryParse(cell, mark, out double value))
                values[j] = value;
            else if (!TryParseLong(cell.Span, mark, out values[j]) || Math.Abs(values[j]) > float.MaxValue)
                return j;
        }

        return chosen.Length;
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryParseLong(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        return mark != UnknownMark
            && cell is [.., >= '0' and <= '9']
            && FastDoubleParser.TryParseDouble(cell, out int used, out value, decimal_separator: mark)
            && used == cell.Length
            && double.IsFinite(value);
    }
}
