namespace RkFw.Data;

/// <summary>A stream whose first bytes can be looked at before it is read, even if it is a pipe.</summary>
internal sealed class PeekedStream : ForwardStream
{
    private readonly Stream _rest;
    private ReadOnlyMemory<byte> _head;

    public PeekedStream(Stream stream)
    {
        byte[] head = new byte[512];
        (_rest, _head) = (stream, head.AsMemory(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)));
    }

    public ReadOnlySpan<byte> Head => _head.Span;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_head.IsEmpty)
            return _rest.Read(buffer, offset, count);
        count = Math.Min(count, _head.Length);
        Head[..count].CopyTo(buffer.AsSpan(offset));
        _head = _head[count..];
        return count;
    }
}
