using System.Runtime.CompilerServices;

namespace RkFw.Data;

/// <summary>A cell as the last characters of some text, so that a whole vector can be read where the cell is shorter than one.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct CellText(ReadOnlySpan<char> text, int length)
{
    public readonly ReadOnlySpan<char> Text = text;
    public readonly int Length = length;

    public ReadOnlySpan<char> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Text[^Length..];
    }
}
