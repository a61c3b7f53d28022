using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace RkFw.Cli;

/// <summary>Reads lines of "label index:value ...". Memory follows the entries, never the size of an index.</summary>
internal sealed partial class LibSvmReader(LineReader lines, ReadOptions options, Model? model)
{
    private readonly NumberReader _numbers = new(options.DecimalMark);
    private readonly SparseBuilder _entries = new();
    private readonly Targets _targets = new();
    private readonly List<int> _dropped = [];
    private readonly int? _base = options.IndexBase ?? (model?.Origin as LibSvmOrigin)?.IndexBase;
    private bool _hasQueries;

    /// <summary>Whether the first lines are mostly of this format. The reader is left where it was.</summary>
    public static bool Recognises(LineReader lines)
    {
        int votes = 0;
        for (int seen = 0; seen < 100 && lines.SinceMark < 1_000_000 && lines.Read(); seen++)
        {
            var line = Content(lines.Line);
            votes +=
                Opening().IsMatch(line) ? 1
                : line.ContainsAny(" \t,;|") ? -1
                : 0;
        }

        lines.Rewind();
        return votes > 0;
    }

    public Dataset Read(string name, List<string> notes)
    {
        if (options.Target is not null || options.Ignore.Count > 0)
        {
            throw new InputException(
                "--target and --ignore are for tables. In a LIBSVM file the label comes first, and every feature counts."
            );
        }

        lines.Rewind(keepMark: false);
        while (lines.Read())
        {
            if (Content(lines.Line) is { IsEmpty: false } line && !ReadRow(line))
                _dropped.Add(_targets.Count + _dropped.Count);
        }

        _numbers.Finish();
        if (_targets.Count == 0)
            throw DataFile.NoRows(_dropped.Count);
        if (_entries.Highest < 0 && model is null)
            throw new InputException("no row has a feature.");
        if (_hasQueries)
            notes.Add("qid fields are not used.");

        int first = _base ?? Math.Min(1, _entries.Lowest);
        var matrix = _entries.Build(first, out int[] indices);
        return new(
            name,
            matrix,
            [.. indices.Select(index => Named(index, first))],
            _targets,
            new LibSvmOrigin(first, _entries.Highest - first + 1),
            _dropped
        );
    }

    public static Feature Named(int index, int indexBase) => new($"feature {index}", index - indexBase);

    private static ReadOnlySpan<char> Content(ReadOnlySpan<char> line) =>
        (line.IndexOf('#') is >= 0 and int comment ? line[..comment] : line).Trim();

    /// <summary>
    /// An optional label, then a pair, then the end or another pair. A time such as 12:30 in a table has no second pair after
    /// it.
    /// </summary>
    [GeneratedRegex(@"^([^\s:]+\s+)?(qid|[-+]?[0-9]+):[^\s:,;]+(,[0-9]+)?($|\s+[^\s:]+:)")]
    private static partial Regex Opening();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadRow(ReadOnlySpan<char> line)
    {
        var label = Next(ref line, peek: true).Contains(':') ? [] : Next(ref line);
        bool complete = !NumberReader.IsMissing(label) || model is not null || Missing("the label", label);
        while (!line.IsEmpty)
        {
            var pair = Next(ref line);
            int colon = pair.IndexOf(':');
            if (pair.StartsWith("qid:"))
                _hasQueries = true;
            else if (Index(pair, colon) is var index && _numbers.TryRead(pair[(colon + 1)..], lines.Number, out double value))
                _entries.Add(index, value, lines.Number);
            else if (NumberReader.IsMissing(pair[(colon + 1)..]))
                complete = Missing($"feature {index}", pair[(colon + 1)..]);
            else
                throw Fault(NumberReader.Explain(pair[(colon + 1)..]) ?? $"the value in {Words.Quote(pair)} is not a number.");
        }

        _entries.EndRow(keep: complete);
        if (complete && NumberReader.IsMissing(label))
            _targets.AddNone();
        else if (complete)
            _targets.Add(label, _numbers.TryRead(label, lines.Number, out double number) ? number : double.NaN, lines.Number);
        return complete;
    }

    private static ReadOnlySpan<char> Next(ref ReadOnlySpan<char> line, bool peek = false)
    {
        var token = line.IndexOfAny(' ', '\t', '\u00A0') is >= 0 and int end ? line[..end] : line;
        if (!peek)
            line = line[token.Length..].TrimStart();
        return token;
    }

    private int Index(ReadOnlySpan<char> pair, int colon)
    {
        if (colon <= 0 || pair[..colon].ContainsAnyExceptInRange('0', '9'))
        {
            throw Fault(
                $"{Words.Quote(pair)} is not index:value with an index from 0 up. "
                    + $"Mend it{(_targets.Count == 0 ? $", or pass over the line with --skip-lines {lines.Number}" : "")}."
            );
        }

        if (!int.TryParse(pair[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out int index) || index > Limits.LibSvmIndex)
            throw Fault($"the index in {Words.Quote(pair)} is above {Limits.LibSvmIndex:N0}, which is the limit. Renumber the features.");
        return index == 0 && _base == 1
            ? throw Fault(
                $"there is an index 0, but {(options.IndexBase is null ? "the model's data" : "--index-base")} counts from 1. "
                    + "If this file counts from 0, say --index-base 0."
            )
            : index;
    }

    private bool Missing(string what, ReadOnlySpan<char> cell) =>
        options.DropMissing ? false : throw DataFile.Missing($"line {lines.Number}, {what}", cell);

    private InputException Fault(string message) => new($"line {lines.Number}: {message}");
}
