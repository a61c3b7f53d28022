using System.Numerics;
using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>
/// A set of indices that is emptied from the least up, and may gain larger ones meanwhile. It is a bit for each index, and a bit for each
/// word of those, so that a long empty stretch is skipped.
/// </summary>
internal ref struct RisingSet(RisingSet.Room room)
{
    private readonly Span<ulong> _words = room.Words,
        _groups = room.Groups;
    private int _word;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Add(int index)
    {
        // A shift counts modulo 64.
        _words[index >> 6] |= 1UL << index;
        _groups[index >> 12] |= 1UL << (index >> 6);
    }

    /// <summary>Removes and returns the least index, or returns −1 if none is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeLeast()
    {
        if (_words[_word] == 0)
        {
            int group = _word >> 6;
            _groups[group] &= ~(1UL << _word);
            while (_groups[group] == 0)
            {
                if (++group == _groups.Length)
                    return -1;
            }

            _word = (group << 6) + BitOperations.TrailingZeroCount(_groups[group]);
        }

        ulong bits = _words[_word];
        _words[_word] = bits & (bits - 1);
        return (_word << 6) + BitOperations.TrailingZeroCount(bits);
    }

    /// <summary>The bits for indices below a size. One set after another can use them, if each is emptied.</summary>
    public sealed class Room(int size)
    {
        public ulong[] Words { get; } = new ulong[(size >> 6) + 1];

        public ulong[] Groups { get; } = new ulong[(size >> 12) + 1];
    }
}
