namespace RkFw.Data;

/// <summary>
/// Reads lines that end in LF, CRLF or CR without making strings of them. From a mark on it can go back, which lets a pipe be
/// sampled.
/// </summary>
internal sealed class LineReader(TextReader text, Action? onRead)
{
    private char[] _buffer = new char[1 << 17];
    private int _start,
        _end,
        _next,
        _filled,
        _mark = -1;
    private long _lastNumber,
        _markNumber;
    private bool _exhausted;

    public ReadOnlySpan<char> Line => new(_buffer, _start, _end - _start);

    /// <summary>The line, after whatever is still buffered before it.</summary>
    public CellText Buffered => new(new(_buffer, 0, _end), _end - _start);

    /// <summary>The number, from 1, of the line on which <see cref="Line"/> starts.</summary>
    public long Number { get; private set; }

    /// <summary>How many characters were read since the mark.</summary>
    public int SinceMark => _next - _mark;

    public void Mark() => (_mark, _markNumber) = (_next, _lastNumber);

    public void Rewind(bool keepMark = true) => (_next, _lastNumber, _mark) = (_mark, _markNumber, keepMark ? _mark : -1);

    public bool Read()
    {
        (_start, Number) = (_next, _lastNumber + 1);
        if (!Extend())
            return false;

        // A byte-order mark can stand at any line of joined files, and old tools end a file with Ctrl-Z.
        while (_start < _end && _buffer[_start] is '\uFEFF' or '\u001A')
            _start++;
        return true;
    }

    /// <summary>Takes the next line into the current one, with the break between them.</summary>
    public bool Extend()
    {
        int scanned = 0,
            found;

        // A CR at the end of what is buffered may yet be followed by its LF.
        while (
            ((found = _buffer.AsSpan((_next + scanned).._filled).IndexOfAny('\n', '\r')) < 0 || _next + scanned + found == _filled - 1)
            && !_exhausted
        )
        {
            scanned = Math.Max(0, _filled - _next - 1);
            Fill();
        }

        if (_next == _filled)
            return false;

        _end = found < 0 ? _filled : _next + scanned + found;
        _next = found < 0 ? _filled : _end + (_buffer.AsSpan(_end.._filled).StartsWith("\r\n") ? 2 : 1);
        _lastNumber++;
        return true;
    }

    private void Fill()
    {
        int kept = _mark >= 0 ? _mark : _start;
        if (_filled - _start > Limits.LineLength || _filled - kept > 8 * Limits.LineLength)
        {
            throw new TableException(
                $"{Mention.Line(Number)} is longer than {Words.Count(Limits.LineLength)} characters, which is the limit. "
                    + "Check for a quote that is never closed."
            );
        }

        if (_filled == _buffer.Length)
        {
            char[] target = _filled - kept > _buffer.Length / 2 ? new char[2 * _buffer.Length] : _buffer;
            _buffer.AsSpan(kept.._filled).CopyTo(target);
            (_buffer, _start, _end, _next, _filled, _mark) = (
                target,
                _start - kept,
                _end - kept,
                _next - kept,
                _filled - kept,
                _mark >= 0 ? 0 : -1
            );
        }

        int count = text.Read(_buffer.AsSpan(_filled));
        (_filled, _exhausted) = (_filled + count, count == 0);
        onRead?.Invoke();
    }
}
