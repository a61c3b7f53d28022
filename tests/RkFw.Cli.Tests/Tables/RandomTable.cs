using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace RkFw.Cli.Tests;

/// <summary>A random table of typed columns, which can write any of its rows in one format and local spelling.</summary>
public sealed class RandomTable
{
    public static readonly string[] Formats = ["comma", "semicolon", "tab", "pipe", "parquet", "arff", "xlsx"];

    private static readonly string[][] Vocabularies =
    [
        ["north", "south", "Zürich", "São Paulo"],
        ["a, b", "say \"hi\"", "x;y", "it's"],
        ["Average", "Good", "Total"],
        ["A1", "B2", "#3"],
    ];

    private readonly string _format,
        _gap;
    private readonly bool _quotesAll;
    private readonly NumberFormatInfo _numbers;
    private readonly Encoding _encoding;
    private readonly List<(string Name, string Unit, object[] Cells)> _columns = [];

    public RandomTable(Random random, string format)
    {
        _format = format;
        Count = random.Next(30, 45);
        bool isText = Array.IndexOf(Formats, format) < 4,
            hasCommas = isText && random.Next(2) == 0;
        _numbers = new()
        {
            NumberDecimalSeparator = hasCommas ? "," : ".",
            NumberGroupSeparator = random.GetItems([hasCommas ? "." : ",", " ", "'"], 1)[0],
        };
        GroupsThousands = random.Next(2) == 0;
        _quotesAll = random.Next(3) == 0;
        _gap = random.GetItems(["", "NA", "?", "-999"], 1)[0];
        _encoding = random.GetItems([new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode], 1)[0];
        Options = new() { Missing = _gap == "-999" ? ["-999"] : [] };

        double[] y = [.. random.Gaussians(Count).Select(noise => noise / 10)];
        for (int j = random.Next(1, 5); j > 0; j--)
        {
            int kind = random.Next(5);
            string[] words = Vocabularies[random.Next(Vocabularies.Length)];
            double scale = Math.Pow(10, random.Next(0, 6)),
                gaps = random.Next(2) * 0.15;
            object[] cells = new object[Count];
            for (int i = 0; i < Count; i++)
            {
                double size = random.NextDouble();
                y[i] += j * size;
                cells[i] =
                    random.NextDouble() < gaps
                        ? null
                        : kind switch
                        {
                            0 => Math.Round(size * 10 * scale),
                            1 or 2 => Math.Round((size - 0.3) * scale, random.Next(2, 4)),
                            3 => size > 0.5,
                            _ => words[(int)(size * words.Length)],
                        };
            }

            _columns.Add(($"größe {j}", kind == 2 && isText ? " kg" : "", cells));
        }

        _columns.Add(("y", "", [.. y.Select(value => (object)Math.Round(value, 2))]));
    }

    public int Count { get; }

    public ReadOptions Options { get; }

    public bool GroupsThousands { get; }

    public char DecimalMark => _numbers.NumberDecimalSeparator[0];

    public Dictionary<string, object> Record(int row) => _columns.ToDictionary(column => column.Name, column => column.Cells[row]);

    public byte[] Write(int[] rows, bool withTarget)
    {
        var columns = _columns.SkipLast(withTarget ? 0 : 1).ToList();
        return _format switch
        {
            "parquet" => Parquet(columns, rows),
            "arff" => Arff(columns, rows),
            "xlsx" => Workbook([
                [.. columns.Select(column => column.Name)],
                .. rows.Select(i => columns.Select(column => column.Cells[i]).ToArray()),
            ]),
            _ => Delimited(columns, rows),
        };
    }

    private static object Example(object[] cells) => cells.First(cell => cell is not null);

    private static byte[] Parquet(List<(string Name, string Unit, object[] Cells)> columns, int[] rows)
    {
        static Type TypeOf(object[] cells) =>
            Example(cells) switch
            {
                double => typeof(double?),
                bool => typeof(bool?),
                _ => typeof(string),
            };
        var stream = new MemoryStream();
        using (
            var file = new ParquetFileWriter(
                stream,
                [.. columns.Select(column => new Column(TypeOf(column.Cells), column.Name))],
                leaveOpen: true
            )
        )
        {
            using var group = file.AppendRowGroup();
            foreach (var (_, _, cells) in columns)
            {
                using var writer = group.NextColumn().LogicalWriter();
                (writer as LogicalColumnWriter<double?>)?.WriteBatch(Array.ConvertAll(rows, i => (double?)cells[i]));
                (writer as LogicalColumnWriter<bool?>)?.WriteBatch(Array.ConvertAll(rows, i => (bool?)cells[i]));
                (writer as LogicalColumnWriter<string>)?.WriteBatch(Array.ConvertAll(rows, i => (string)cells[i]));
            }
        }

        return stream.ToArray();
    }

    private static byte[] Arff(List<(string Name, string Unit, object[] Cells)> columns, int[] rows)
    {
        static string Value(object cell) =>
            cell switch
            {
                null => "?",
                double number => number.ToString(CultureInfo.InvariantCulture),
                _ => $"'{cell.ToString().Replace("'", "\\'")}'",
            };
        static string TypeOf(object[] cells) =>
            Example(cells) is double ? "numeric" : $"{{{string.Join(',', cells.OfType<object>().Distinct().Select(Value))}}}";
        string[] lines =
        [
            "@relation random",
            .. columns.Select(column => $"@attribute '{column.Name}' {TypeOf(column.Cells)}"),
            "@data",
            .. rows.Select(i => string.Join(',', columns.Select(column => Value(column.Cells[i])))),
        ];
        return Encoding.UTF8.GetBytes(string.Join('\n', lines));
    }

    private static byte[] Workbook(object[][] rows)
    {
        XNamespace main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
            package = "http://schemas.openxmlformats.org/package/2006/relationships";
        XElement Cell(object value, string place) =>
            value is string text
                ? new(
                    main + "c",
                    new XAttribute("r", place),
                    new XAttribute("t", "inlineStr"),
                    new XElement(main + "is", new XElement(main + "t", text))
                )
                : new(
                    main + "c",
                    new XAttribute("r", place),
                    new XAttribute("t", value is bool ? "b" : "n"),
                    new XElement(main + "v", Convert.ToDouble(value, null))
                );
        XElement Row(object[] cells, int i) =>
            new(
                main + "row",
                new XAttribute("r", i + 1),
                cells.Select((value, j) => value is null ? null : Cell(value, $"{(char)('A' + j)}{i + 1}"))
            );

        var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            void Add(string name, XElement content)
            {
                using var part = archive.CreateEntry(name).Open();
                content.Save(part);
            }

            Add(
                "xl/workbook.xml",
                new(
                    main + "workbook",
                    new XElement(
                        main + "sheets",
                        new XElement(
                            main + "sheet",
                            new XAttribute("name", "data"),
                            new XAttribute("sheetId", 1),
                            new XAttribute(office + "id", "r1")
                        )
                    )
                )
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                new(
                    package + "Relationships",
                    new XElement(package + "Relationship", new XAttribute("Id", "r1"), new XAttribute("Target", "worksheets/sheet1.xml"))
                )
            );
            Add("xl/worksheets/sheet1.xml", new(main + "worksheet", new XElement(main + "sheetData", rows.Select(Row))));
        }

        return stream.ToArray();
    }

    private byte[] Delimited(List<(string Name, string Unit, object[] Cells)> columns, int[] rows)
    {
        char delimiter = ",;\t|"[Array.IndexOf(Formats, _format)];
        string Quoted(string text) =>
            _quotesAll || text.Contains(delimiter) || text.Contains('"') || (text == "" && columns.Count == 1)
                ? $"\"{text.Replace("\"", "\"\"")}\""
                : text;
        string Text(object cell, string unit) =>
            cell switch
            {
                null => _gap,
                double number => number.ToString(GroupsThousands ? "#,0.###" : "0.###", _numbers) + unit,
                _ => cell.ToString(),
            };
        string[] lines =
        [
            string.Join(delimiter, columns.Select(column => Quoted(column.Name))),
            .. rows.Select(i => string.Join(delimiter, columns.Select(column => Quoted(Text(column.Cells[i], column.Unit))))),
        ];
        return [.. _encoding.GetPreamble(), .. _encoding.GetBytes(string.Join("\r\n", lines) + "\r\n")];
    }
}
