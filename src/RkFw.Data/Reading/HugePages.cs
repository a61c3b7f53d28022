using System.Runtime.InteropServices;

namespace RkFw.Data;

/// <summary>Asks Linux for 2 MB pages. Faulting a large matrix in by 4 KB pages can take longer than parsing it.</summary>
internal static partial class HugePages
{
    public const int Size = 2 << 20;
    private const int AdviceHugePage = 14;

    /// <summary>Applies to the whole pages within memory that does not move and is not yet written. A refusal changes nothing.</summary>
    public static void Advise(nint first, long bytes)
    {
        nint start = (first + Size - 1) & -Size,
            end = (first + (nint)bytes) & -Size;
        if (OperatingSystem.IsLinux() && end > start)
            _ = Madvise(start, (nuint)(end - start), AdviceHugePage);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Madvise(nint address, nuint length, int advice);
}
