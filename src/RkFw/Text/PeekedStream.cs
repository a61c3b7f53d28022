namespace RkFw;

/// <summary>A stream whose first bytes can be looked at before it is read, even if it is a pipe.</summary>
internal sealed class PeekedStream : ForwardStream
{
    private readonly Stream _rest;
    private readonly bool _ownsStream;
    private ReadOnlyMemory<byte> _head;

    public PeekedStream(Stream stream, bool ownsStream = false)
    {
        _ownsStream = ownsStream;
        byte[] head = new byte[512];
        (_rest, _head) = (stream, head.AsMemory(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)));
    }

    public ReadOnlySpan<byte> Head => _head.Span;

    /// <summary>The same bytes, unpacked if they are gzip.</summary>
    /// <remarks>Reading them throws <see cref="InvalidDataException"/> if they are damaged.</remarks>
    public PeekedStream Unpacked() => Head is [0x1F, 0x8B, ..] ? new(new GzipSource(this), ownsStream: true) : this;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_head.IsEmpty)
            return _rest.Read(buffer, offset, count);
        count = Math.Min(count, _head.Length);
        Head[..count].CopyTo(buffer.AsSpan(offset));
        _head = _head[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (_ownsStream)
            _rest.Dispose();
        base.Dispose(disposing);
    }
}
