using System.Globalization;

namespace RkFw.Data;

/// <summary>One row of a <see cref="Sample"/>.</summary>
internal sealed record SampleRow(long Line, string[] Cells)
{
    public bool[] IsNumber { get; } = [.. Cells.Select(cell => NumberText.LooksNumeric(cell))];

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Filled { get; } = Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public bool HasNumber => IsNumber.Contains(true);

    public bool IsLoneCell => Cells.Count(cell => cell != "") == 1;

    /// <summary>A row of numbers that starts with an id such as #17 is not one.</summary>
    public bool IsComment => HasCommentSign || (Cells[0].StartsWith('#') && !HasNumber && IsText(0));

    /// <summary>Whether it starts with a # that is no part of a word.</summary>
    public bool HasCommentSign => Cells[0] is "#" or ['#', ' ' or '#', ..];

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsText(int column) =>
        !RkFw.Cells.IsMissing(this[column]) && !RkFw.Cells.IsDash(this[column]) && !RkFw.Cells.IsError(this[column]) && !IsNumber[column];

    public bool IsInteger(int column) => long.TryParse(this[column], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);
}
