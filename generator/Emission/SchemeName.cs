namespace RkFw.Generator;

/// <summary>What a file's scheme is called.</summary>
/// <param name="Path">The file.</param>
/// <param name="Key">Its name in the catalogue.</param>
/// <param name="Type">Its type's name.</param>
/// <param name="Place">Where a clash is reported.</param>
internal sealed record SchemeName(string Path, string Key, string Type, Position Place)
{
    public bool IsRecurrence { get; init; }

    public string Kernel => Type + "Kernel";

    /// <summary>An error for each file whose type or key an earlier file has taken. Letter case tells neither apart.</summary>
    public static IEnumerable<Finding> Clashes(IEnumerable<SchemeName> names)
    {
        var types = new Dictionary<string, SchemeName>(StringComparer.OrdinalIgnoreCase);
        var keys = new Dictionary<string, SchemeName>(StringComparer.OrdinalIgnoreCase);
        foreach (var name in names.OrderBy(name => name.Path, StringComparer.Ordinal))
        {
            if (keys.TryGetValue(name.Key, out var first))
            {
                yield return name.Clash(
                    $"'{first.Path}' and '{name.Path}' are both '{name.Key}' in the catalogue. Rename one of the files."
                );
            }
            else if (types.TryGetValue(name.Type, out first))
            {
                yield return name.Clash(
                    $"'{first.Path}' and '{name.Path}' both give the type {name.Type}. Rename one of the files, or give it a \"name\"."
                );
            }
            else
            {
                keys[name.Key] = types[name.Type] = name;
            }
        }
    }

    private Finding Clash(string message) => new(Rule.NameClash, Path, Place, Place, message);
}
