using System.Runtime.CompilerServices;

namespace RkFw.Data;

/// <summary>
/// Splits lines into trimmed cells. A cell that starts with a quote runs to its closing quote, across delimiters and
/// lines; a quote anywhere else is text.
/// </summary>
/// <param name="lines">The lines.</param>
/// <param name="delimiter">A space stands for any run of spaces and tabs.</param>
internal sealed class RecordReader(LineReader lines, char delimiter)
{
    private (int Start, int Length, bool Quoted)[] _cells = new (int, int, bool)[64];

    public int Count { get; private set; }

    public long Line => lines.Number;

    public ReadOnlySpan<char> Raw => lines.Line;

    public ReadOnlySpan<char> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Cell(index).Span;
    }

    public RawCells Cells
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(lines.Buffered, _cells);
    }

    /// <summary>Whether no cell of the record has anything in it.</summary>
    public bool IsEmpty
    {
        get
        {
            for (int i = 0; i < Count; i++)
            {
                if (_cells[i].Length > 0)
                    return false;
            }

            return true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CellText Cell(int index)
    {
        var (start, length, quoted) = _cells[index];
        return quoted ? Unescaped(lines.Line.Slice(start, length)) : Cells[index];
    }

    /// <summary>Reads the next record that is not empty.</summary>
    public bool Read()
    {
        while (ReadAny())
        {
            if (!IsEmpty)
                return true;
        }

        return false;
    }

    public bool ReadAny()
    {
        if (!lines.Read())
            return false;
        Split();
        return true;
    }

    private static CellText Unescaped(ReadOnlySpan<char> cell)
    {
        var text = (cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell).Trim();
        return new(text, text.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split()
    {
        Count = 0;
        var line = lines.Line;
        int start = 0;
        while (start <= line.Length)
        {
            start = SkipSpace(line, start);
            if (delimiter == ' ' && start == line.Length)
                return;
            if (Count == _cells.Length)
                Array.Resize(ref _cells, 2 * Count);

            if (start < line.Length && line[start] == '"' && Quoted(start) is > 0 and int next)
            {
                line = lines.Line;
                start = next;
                continue;
            }

            int found = delimiter == ' ' ? line[start..].IndexOfAny(' ', '\t') : line[start..].IndexOf(delimiter);
            int length = found < 0 ? line.Length - start : found;
            _cells[Count++] = (start, line.Slice(start, length).TrimEnd().Length, false);
            start += length + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipSpace(ReadOnlySpan<char> line, int at)
    {
        while (at < line.Length && char.IsWhiteSpace(line[at]) && (line[at] != delimiter || delimiter == ' '))
            at++;
        return at;
    }

    /// <summary>Adds a quoted cell and returns where the next starts, or returns 0 if the quotes cover only part of the cell.</summary>
    private int Quoted(int opening)
    {
        int firstLength = lines.Line.Length,
            closing = opening + 1;
        while (closing == lines.Line.Length || lines.Line[closing] != '"' || lines.Line[closing..].StartsWith("\"\""))
        {
            if (closing < lines.Line.Length)
            {
                closing += lines.Line[closing] == '"' ? 2 : 1;
            }
            else if (!lines.Extend())
            {
                throw new TableException(
                    $"{Mention.Line(Line)}, column {Count + 1}: a quote opens here and is never closed. Close or remove it."
                );
            }
        }

        int end = SkipSpace(lines.Line, closing + 1);
        if (end == lines.Line.Length || (delimiter == ' ' ? end > closing + 1 : lines.Line[end] == delimiter))
        {
            _cells[Count++] = (opening + 1, closing - opening - 1, true);
            return delimiter == ' ' ? end : end + 1;
        }

        return lines.Line.Length == firstLength
            ? 0
            : throw new TableException(
                $"{Mention.Line(Line)}, column {Count + 1}: a quote opens here and closes in the middle of a later cell. "
                    + "Close or remove it."
            );
    }

    /// <summary>The cells as they stand in the line: a quoted one is without its quotes, but neither trimmed nor unescaped.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ref struct RawCells(CellText line, ReadOnlySpan<(int Start, int Length, bool Quoted)> cells)
    {
        private readonly ReadOnlySpan<char> _text = line.Text;
        private readonly int _lineStart = line.Text.Length - line.Length;
        private readonly ReadOnlySpan<(int Start, int Length, bool Quoted)> _cells = cells;

        public CellText this[int index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new(_text[..(_lineStart + _cells[index].Start + _cells[index].Length)], _cells[index].Length);
        }
    }
}
