using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace RkFw.Data;

/// <summary>Finds the cells of an .xlsx sheet that hold an error such as #DIV/0!, which ExcelDataReader gives as empty.</summary>
internal static class SheetErrors
{
    private const string Relationships = "xl/_rels/workbook.xml.rels";

    /// <summary>Each error's text, by its row and column from 0. The stream is left where it was.</summary>
    public static Dictionary<(int Row, int Column), string> Find(Stream stream, string sheet)
    {
        long position = stream.Position;
        Dictionary<(int, int), string> errors = [];
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (PartOf(archive, sheet) is { } part && MayHoldErrors(part))
                Collect(part, errors);
        }

        stream.Position = position;
        return errors;
    }

    private static ZipArchiveEntry? PartOf(ZipArchive archive, string sheet)
    {
        string? id = Attribute(Element(archive, "xl/workbook.xml", "name", sheet), "id"),
            target = Attribute(Element(archive, Relationships, "Id", id), "Target");
        return target is null ? null : archive.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}");
    }

    public static XElement? Part(ZipArchive archive, string name)
    {
        using var stream = archive.GetEntry(name)?.Open();
        using var xml = stream is null ? null : XmlReader.Create(stream);
        return xml is null ? null : XElement.Load(xml);
    }

    private static XElement? Element(ZipArchive archive, string part, string attribute, string? value) =>
        value is null ? null : Part(archive, part)?.Descendants().FirstOrDefault(element => Attribute(element, attribute) == value);

    private static string? Attribute(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    /// <summary>Every error starts with #. Looking for that takes a tenth of the time of parsing the sheet.</summary>
    private static bool MayHoldErrors(ZipArchiveEntry part)
    {
        using var stream = part.Open();
        byte[] buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and int count)
        {
            if (buffer.AsSpan(0, count).Contains((byte)'#'))
                return true;
        }

        return false;
    }

    private static void Collect(ZipArchiveEntry part, Dictionary<(int, int), string> errors)
    {
        using var stream = part.Open();
        using var xml = XmlReader.Create(stream);
        string? reference = null;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
                reference = xml.GetAttribute("t") == "e" ? xml.GetAttribute("r") : null;
            else if (reference is not null && xml is { NodeType: XmlNodeType.Text, Value: ['#', ..] })
                errors[PlaceOf(reference)] = xml.Value;
        }
    }

    /// <summary>The row and column of a reference such as AB12.</summary>
    private static (int Row, int Column) PlaceOf(string reference)
    {
        int digits = reference.AsSpan().IndexOfAnyInRange('0', '9');
        int column = reference[..digits].Aggregate(0, (number, letter) => 26 * number + letter - 'A' + 1);
        return (int.Parse(reference.AsSpan(digits), CultureInfo.InvariantCulture) - 1, column - 1);
    }
}
