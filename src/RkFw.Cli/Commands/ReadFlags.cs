using System.CommandLine;

namespace RkFw.Cli;

/// <summary>The options that say how to read a data file.</summary>
internal sealed class ReadFlags
{
    public const string Formats =
        "CSV or another text table, .xlsx, .xls, Parquet, ARFF or LIBSVM, plain or gzipped; - for standard input.";

    private readonly Option<string?> _target = Flags.Text(
        "--target",
        "NAME|INDEX",
        "The target's column, by name or by number from 1. By default the last."
    );
    private readonly Option<string[]> _ignore = Flags.List("--ignore", "NAME|INDEX,...", "Columns to leave out."),
        _categorical = Flags.List("--categorical", "NAME|INDEX,...", "Columns whose values are levels, even if they are numbers."),
        _free = Flags.List("--free", "NAME|INDEX,...", "Columns whose weights the radius does not bound."),
        _missing = Flags.List("--missing", "WORD", "What else stands for a missing value, such as -999."),
        _notMissing = Flags.List("--not-missing", "WORD", "A word such as NA that is a level, and not a missing value.");
    private readonly Option<string?> _weights = Flags.Text("--weights", "NAME|INDEX", "A column that says how much each row counts."),
        _offset = Flags.Text("--offset", "NAME|INDEX", "A column that is added to each row's score, such as a log exposure."),
        _exposure = Flags.Text(
            "--exposure",
            "NAME|INDEX",
            "A column of times or sizes, whose logarithm is the offset. The loss is then poisson by default."
        ),
        _sheet = Flags.Text("--sheet", "NAME|INDEX", "The sheet of a workbook. By default the first with a table.");
    private readonly Option<int?> _minClassRows = Flags.Count(
        "--min-class-rows",
        1,
        "Leave out each class that has fewer rows. Cross-validation needs 2."
    );
    private readonly Option<bool> _single = Flags.Switch("--single", "Hold a table's numbers in single precision, in half the memory.");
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

    public IEnumerable<Option> ForPredicting =>
        [_target, _dropMissing, _missing, _notMissing, _sheet, _header, _noHeader, _skipLines, _delimiter, _decimal, _format, _indexBase];

    public IEnumerable<Option> ForFitting =>
        [_target, _ignore, _categorical, _free, _weights, _offset, _exposure, _minClassRows, _single, .. ForPredicting.Skip(1)];

    public string? Target(ParseResult given) => given.GetValue(_target);

    /// <summary>The parts that the columns play in a fit.</summary>
    public FitOptions Columns(ParseResult given) =>
        new()
        {
            Ignore = given.GetValue(_ignore) ?? [],
            Categorical = given.GetValue(_categorical) ?? [],
            Free = given.GetValue(_free) ?? [],
            Weights = given.GetValue(_weights),
            Offset = given.GetValue(_offset),
            Exposure = given.GetValue(_exposure),
            MinClassRows = given.GetValue(_minClassRows) ?? 0,
            SinglePrecision = given.GetValue(_single),
        };

    /// <summary>The files as one table, with standard input for "-".</summary>
    public Table Open(ParseResult given, IEnumerable<string> paths, Terminal terminal) =>
        Table.Concat(
            paths.Select(path => path == "-" ? Table.Read(terminal.In, "standard input", Read(given)) : Table.Read(path, Read(given)))
        );

    private ReadOptions Read(ParseResult given) =>
        new()
        {
            DropMissing = given.GetValue(_dropMissing),
            Missing = given.GetValue(_missing) ?? [],
            NotMissing = given.GetValue(_notMissing) ?? [],
            Sheet = given.GetValue(_sheet),
            HasHeader = (given.GetValue(_header), given.GetValue(_noHeader)) switch
            {
                (true, true) => throw new UsageException("Give --header or --no-header, not both."),
                (false, false) => null,
                var (header, _) => header,
            },
            SkipLines = given.GetValue(_skipLines) ?? 0,
            Delimiter = given.GetValue(_delimiter),
            DecimalMark = given.GetValue(_decimal) switch
            {
                "comma" => ',',
                "point" => '.',
                _ => null,
            },
            IsLibSvm = given.GetValue(_format) is { } format ? format == "libsvm" : null,
            IndexBase = given.GetValue(_indexBase) is { } first ? first[0] - '0' : null,
        };
}
