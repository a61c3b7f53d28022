namespace RkFw.Generator;

/// <summary>Writes the class that finds an assembly's schemes by name.</summary>
internal static class CatalogueEmitter
{
    public static string Emit(Target target, IEnumerable<SchemeName> names)
    {
        using var code = new CodeWriter(target.Namespace);
        code.WriteLine("/// <summary>The schemes generated from this assembly's tableau files.</summary>");
        code.WriteLine($"{target.Access} static class Catalogue");
        code.Open();
        code.WriteLine("/// <summary>The method of each scheme, in the order of their names.</summary>");
        code.WriteLine("public static global::System.Collections.Generic.IReadOnlyList<global::RkFw.Multistep> All { get; } =");
        code.Open("[");
        foreach (var name in names)
            code.WriteLine($"new global::RkFw.{(name.IsRecurrence ? "Recurrence" : "Multistep")}<{name.Type}>(),");
        code.Shut("];");
        code.Blank();
        code.WriteLine("/// <summary>The method of the scheme with this file name, or null if there is none.</summary>");
        code.WriteLine("/// <param name=\"name\">A tableau's file name without its extension, in any letter case.</param>");
        code.WriteLine("public static global::RkFw.Multistep? Find(string name)");
        code.Open();
        code.WriteLine("foreach (global::RkFw.Multistep method in All)");
        code.Open();
        code.WriteLine("if (string.Equals(method.Certificate.Name, name, global::System.StringComparison.OrdinalIgnoreCase))");
        code.WriteLine("    return method;");
        code.Shut();
        code.Blank();
        code.WriteLine("return null;");
        code.Shut();
        code.Shut();
        return code.ToString();
    }
}
