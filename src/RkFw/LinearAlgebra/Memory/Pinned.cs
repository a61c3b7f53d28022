using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>A span of the heap, held by a <c>fixed</c> statement, in a form that a job can carry to another thread.</summary>
internal readonly unsafe struct Pinned(double* first, int length)
{
    public Span<double> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(first, length);
    }
}
