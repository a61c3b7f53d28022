using System.Runtime.CompilerServices;

namespace RkFw.Cli;

/// <summary>
/// Reads the commonest cells, such as −12.345, several times faster than a general parser. Up to 15 digits and a power of
/// ten are both exact as doubles, so their one division is correctly rounded.
/// </summary>
internal static class ShortDecimal
{
    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>False for anything else, which may still be a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        if (cell.Length is 0 or > 15 || !char.IsAsciiDigit(cell[^1]))
            return false;

        // The sign is handled without a branch, as it is the one thing in a column that cannot be predicted.
        int negative = cell[0] == '-' ? 1 : 0,
            places = 0;
        long digits = 0;
        cell = cell[negative..];
        for (int i = 0; i < cell.Length; i++)
        {
            if (char.IsAsciiDigit(cell[i]))
                digits = 10 * digits + (cell[i] - '0');
            else if (cell[i] == mark && places == 0)
                places = cell.Length - 1 - i;
            else
                return false;
        }

        value = digits / PowersOfTen[places] * (1 - 2 * negative);
        return true;
    }
}
