namespace RkFw.Cli;

/// <summary>The libraries that read binary formats throw whatever they meet in a damaged file.</summary>
internal static class Foreign
{
    public static T Read<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (InputException or OperationCanceledException))
        {
            throw new InputException(
                $"the {format} is damaged, encrypted or of a kind that cannot be read ({fault.Message}). Save it again, or as CSV."
            );
        }
    }
}
