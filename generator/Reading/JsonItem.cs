namespace RkFw.Generator;

internal enum JsonKind
{
    Object,
    Array,
    String,
    Number,
    Boolean,
    Null,
}

/// <summary>A JSON value that remembers where it stood.</summary>
/// <param name="Kind">The value's type.</param>
/// <param name="Token">Where the value stands.</param>
/// <param name="Text">A string's content, or the literal as written.</param>
/// <param name="Items">The elements of an array, or the values of an object.</param>
internal sealed record JsonItem(JsonKind Kind, Token Token, string Text, IReadOnlyList<JsonItem> Items)
{
    /// <summary>The key of an object's value.</summary>
    public JsonItem? Key { get; init; }

    public bool IsArray => Kind == JsonKind.Array;
}
