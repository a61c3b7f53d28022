using System.IO.Compression;

namespace RkFw;

/// <summary>Unpacks gzip, and refuses a file that is cut short or has anything but padding after its last sound member.</summary>
/// <remarks>The runtime stops without a word at such a place. So one more member is put after the file, and must come out.</remarks>
internal sealed class GzipSource : ForwardStream
{
    private static readonly byte[] Mark = "\0the end of it\0"u8.ToArray();
    private readonly Packed _packed;
    private readonly GZipStream _unpacked;
    private readonly byte[] _held = new byte[1 << 16];
    private int _count;
    private bool _ended;

    public GzipSource(Stream stream)
    {
        _packed = new(stream);
        _unpacked = new(_packed, CompressionMode.Decompress);
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        while (!_ended && _count <= Mark.Length)
            Fill();
        count = Math.Min(count, _ended ? _count : _count - Mark.Length);
        _held.AsSpan(0, count).CopyTo(buffer.AsSpan(offset));
        _held.AsSpan(count.._count).CopyTo(_held);
        _count -= count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _unpacked.Dispose();
        _packed.Dispose();
        base.Dispose(disposing);
    }

    private static InvalidDataException Damaged() =>
        new("the gzip data is damaged, cut short or followed by other data. Fetch or compress the file again.");

    private void Fill()
    {
        try
        {
            int read = _unpacked.Read(_held.AsSpan(_count));
            _count += read;
            _ended = read == 0;
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }

        if (_ended && _held.AsSpan(0, _count).EndsWith(Mark))
            _count -= Mark.Length;
        else if (_ended && !_packed.EndsInPadding())
            throw Damaged();
    }

    private sealed class Packed(Stream file) : ForwardStream
    {
        /// <summary>A member's own last bytes hold at most three zeros.</summary>
        private const int Padding = 4;

        private MemoryStream? _last;
        private long _zeros;

        /// <summary>The last bytes read, in which the start of a member can lie across two reads.</summary>
        private uint _tail = uint.MaxValue;

        /// <summary>Whether a member begins after a zero. If the runtime stopped early, it may have been at padding before that one.</summary>
        private bool _hasMemberAfterZero;

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (_last is not null)
                return _last.Read(buffer, offset, count);

            int read = file.Read(buffer, offset, count),
                end = buffer.AsSpan(offset, read).LastIndexOfAnyExcept((byte)0);
            _zeros = end < 0 ? _zeros + read : read - 1 - end;
            FindMembers(buffer.AsSpan(offset, read));
            if (read > 0)
                return read;

            _last = new();
            using (var member = new GZipStream(_last, CompressionLevel.Fastest, leaveOpen: true))
                member.Write(Mark);
            _last.Position = 0;
            return _last.Read(buffer, offset, count);
        }

        public bool EndsInPadding()
        {
            byte[] buffer = new byte[4096];
            while (_last is null && _zeros >= Padding && Read(buffer, 0, buffer.Length) is var read)
            {
                if (_last is null && _zeros < read)
                    return false;
            }

            return _zeros >= Padding && !_hasMemberAfterZero;
        }

        private void FindMembers(ReadOnlySpan<byte> bytes)
        {
            const int Length = 4;
            _hasMemberAfterZero |= bytes.IndexOf<byte>([0, 0x1F, 0x8B, 8]) >= 0;
            for (int i = 0; i < bytes.Length; i = i + 1 == Length ? Math.Max(Length, bytes.Length - Length) : i + 1)
            {
                _tail = (_tail << 8) | bytes[i];
                _hasMemberAfterZero |= i < Length && _tail == 0x001F8B08;
            }
        }
    }
}
