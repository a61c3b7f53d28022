namespace RkFw.Data;

/// <summary>What the tool and a saved model call a loss or a region.</summary>
internal static class Names
{
    public static string Of<T>(T kind)
        where T : struct, Enum => kind.ToString().ToLowerInvariant();
}
