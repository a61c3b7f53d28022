using System.CommandLine;

namespace RkFw.Cli;

/// <summary>The options that say how to read a data file.</summary>
internal sealed class ReadFlags
{
    private readonly Option<string?> _target = Flags.Text(
        "--target",
        "NAME|INDEX",
        "The target's column, by name or by number from 1. By default the last."
    );
    private readonly Option<string[]> _ignore = new("--ignore")
    {
        HelpName = "NAME|INDEX,...",
        Description = "Columns to leave out. May be repeated.",
    };
    private readonly Option<bool> _dropMissing = Flags.Switch("--drop-missing", "Leave out rows with an empty cell, NA or ?.");
    private readonly Option<bool> _header = Flags.Switch("--header", "The first row holds names. Detected by default.");
    private readonly Option<bool> _noHeader = Flags.Switch("--no-header", "The first row holds data.");
    private readonly Option<int?> _skipLines = Flags.Count("--skip-lines", 0, "Pass over the first lines.");
    private readonly Option<string?> _decimal = Flags.OneOf(
        "--decimal",
        ["point", "comma"],
        "The decimal mark; the other may then group thousands."
    );
    private readonly Option<string?> _format = Flags.OneOf("--format", ["table", "libsvm"], "The kind of file. Detected by default.");
    private readonly Option<string?> _indexBase = Flags.OneOf(
        "--index-base",
        ["0", "1"],
        "The first index of a LIBSVM file. By default 1, or 0 if there is one."
    );

    private readonly Option<char?> _delimiter = Flags.Parsed<char?>(
        "--delimiter",
        "CHAR|tab|space",
        "What splits the columns. Detected by default.",
        "one character, tab or space",
        text =>
            text switch
            {
                "tab" or "\\t" => '\t',
                "space" => ' ',
                [not '"' and var character] => character,
                _ => null,
            }
    );

    public Argument<string> File { get; } =
        Flags.File("FILE", "A table (CSV, TSV, semicolons, spaces) or a LIBSVM file, plain or gzipped; - for standard input.");

    public IEnumerable<Option> ForPredicting =>
        [_target, _dropMissing, _header, _noHeader, _skipLines, _delimiter, _decimal, _format, _indexBase];

    public IEnumerable<Option> ForFitting => [_target, _ignore, .. ForPredicting.Skip(1)];

    public ReadOptions Read(ParseResult given) =>
        new()
        {
            Target = given.GetValue(_target),
            Ignore = given.GetValue(_ignore) ?? [],
            DropMissing = given.GetValue(_dropMissing),
            HasHeader = (given.GetValue(_header), given.GetValue(_noHeader)) switch
            {
                (true, true) => throw new UsageException("Give --header or --no-header, not both."),
                (false, false) => null,
                var (header, _) => header,
            },
            SkipLines = given.GetValue(_skipLines) ?? 0,
            Delimiter = given.GetValue(_delimiter),
            DecimalMark = given.GetValue(_decimal) is { } mark
                ? mark == "comma"
                    ? ','
                    : '.'
                : null,
            IsLibSvm = given.GetValue(_format) is { } format ? format == "libsvm" : null,
            IndexBase = given.GetValue(_indexBase) is { } first
                ? first == "0"
                    ? 0
                    : 1
                : null,
        };
}
