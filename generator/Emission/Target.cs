namespace RkFw.Generator;

/// <summary>What the project that is being compiled allows generated code to be.</summary>
/// <param name="Namespace">Where its schemes go.</param>
/// <param name="LanguageVersion">Its major version of C#.</param>
internal sealed record Target(string Namespace, int LanguageVersion)
{
    /// <summary>The first version with collection expressions, which a scheme's step uses.</summary>
    public const int LeastLanguageVersion = 12;

    /// <summary>The accessibility of the generated types.</summary>
    public string Access { get; init; } = "public";

    public bool AllowsRefStructs => LanguageVersion >= 13;
}
