using System.Text.Json;

namespace RkFw.Generator.Tests;

public class JsonTests
{
    private static readonly JsonDocumentOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    [Fact]
    public void The_parser_takes_and_refuses_what_System_Text_Json_does_and_reads_the_same()
    {
        const string Sound =
            """{"a\u00e9\n": [[], [-0.5e+1, 10, "1\/2",],], /* c */ "b": {"x": [true, false, null, 0E2]}, "😀": "\ud83d\ude00"} // end""";
        const string Pieces = "\"\\[]{},:-+.eE01u \n\r\t\0/*tn";
        var random = new Random(1);
        int accepted = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            var characters = Sound.EnumerateRunes().Select(rune => rune.ToString()).ToList();
            for (int edit = random.Next(3); edit >= 0; edit--)
            {
                int at = random.Next(characters.Count);
                characters[at] =
                    (random.Next(2) == 0 ? characters[at] : "") + (random.Next(3) == 0 ? "" : Pieces[random.Next(Pieces.Length)]);
            }

            string text = string.Concat(characters);
            string expected = Theirs(text);
            Assert.True(expected == Ours(text), text);
            accepted += expected is null ? 0 : 1;
        }

        Assert.InRange(accepted, 2000, 18_000);
    }

    /// <summary>The compiler on .NET Framework brings nothing else.</summary>
    [Fact]
    public void The_generator_needs_only_what_every_compiler_has() =>
        Assert.All(typeof(JsonParser).Assembly.GetReferencedAssemblies(), reference =>
            Assert.Matches(@"^(netstandard|Microsoft\.CodeAnalysis(\.CSharp)?|System\.(Collections\.Immutable|Memory))$", reference.Name)
        );

    private static string Ours(string text)
    {
        try
        {
            return Show(JsonParser.Parse(text));
        }
        catch (RefusalException)
        {
            return null;
        }

        static string Show(JsonItem item) => $"{item.Key?.Text}<{item.Text}{string.Concat(item.Items.Select(Show))}>";
    }

    private static string Theirs(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text, Lenient);
            return Show(document.RootElement);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }

        static string Show(JsonElement element) =>
            element.ValueKind switch
            {
                JsonValueKind.Object => $"<{string.Concat(element.EnumerateObject().Select(entry => entry.Name + Show(entry.Value)))}>",
                JsonValueKind.Array => $"<{string.Concat(element.EnumerateArray().Select(Show))}>",
                JsonValueKind.String => $"<{element.GetString()}>",
                _ => $"<{element.GetRawText()}>",
            };
    }
}
