namespace RkFw.Data;

/// <summary>The libraries that read binary formats throw whatever they meet in a damaged file. This makes one kind of error of it.</summary>
internal static class ReaderErrors
{
    public static T Translate<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (IsForeign(fault))
        {
            throw Damaged(format, fault);
        }
    }

    public static bool IsForeign(Exception fault) => fault is not (TableException or OperationCanceledException or OutOfMemoryException);

    public static TableException Damaged(string format, Exception fault) =>
        fault.GetBaseException() is DllNotFoundException
            ? new($"a {format} needs the library ParquetSharpNative beside the program, built for this system.")
            : new($"the {format} is damaged, encrypted or of a kind that cannot be read ({fault.Message}). Save it again, or as CSV.");
}
