namespace RkFw.Cli;

/// <summary>Reads a data file of any supported kind.</summary>
internal static class DataFile
{
    /// <summary>Reads the file, or standard input for "-". Notes on how it was read go to standard error.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What the user said of it.</param>
    /// <param name="terminal">For input, progress and notes.</param>
    /// <param name="model">The model that will predict from it, which then decides the columns; null when fitting.</param>
    public static Dataset Read(string path, ReadOptions options, Terminal terminal, Model? model = null)
    {
        string name = path == "-" ? "standard input" : path;
        List<string> notes = [];
        var data = terminal.Work($"Reading {Path.GetFileName(name)}", meter =>
        {
            using var stream = path == "-" ? terminal.In : Files.Open(path);
            long length = stream.CanSeek ? stream.Length : 0;
            return Read(stream, name, options, model, notes, () => meter.Done = length > 0 ? stream.Position / (double)length : double.NaN);
        });
        notes.ForEach(note => terminal.Note($"{name}: {note}"));
        return data;
    }

    public static Dataset Read(Stream stream, string name, ReadOptions options, Model? model, List<string> notes, Action? onRead = null)
    {
        try
        {
            using var text = TextSource.Open(stream, notes);
            var lines = new LineReader(text, onRead);
            for (int i = 0; i < options.SkipLines && lines.Read();)
                i++;
            lines.Mark();

            bool isLibSvm = options.IsLibSvm ?? (options.Delimiter is null && LibSvmReader.Recognises(lines));
            if (model is not null && isLibSvm != model.Origin is LibSvmOrigin)
            {
                throw new InputException(
                    $"the model was fitted to {(isLibSvm ? "a table, but this is a LIBSVM file" : "a LIBSVM file, but this is a table")}. "
                        + "Give data of the same kind."
                );
            }

            var data = isLibSvm
                ? new LibSvmReader(lines, options, model).Read(name, notes)
                : TableReader.Read(name, lines, options, model, notes);
            if (data.Dropped.Count > 0)
                notes.Add($"left out {Words.Count(data.Dropped.Count, "row")} with a missing value.");
            return data;
        }
        catch (InputException fault)
        {
            throw new InputException($"{name}: {fault.Message}");
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{name}: the gzip data is damaged or cut short. Fetch or compress the file again.");
        }
    }

    public static InputException NoRows(int dropped) =>
        new(dropped > 0 ? "every row has a missing value. Leave the emptiest columns out with --ignore." : "there are no rows of data.");

    public static InputException Missing(string place, ReadOnlySpan<char> cell) =>
        new(
            $"{place}: the value is missing{(cell.IsEmpty ? "" : $" ({Words.Quote(cell)})")}. "
                + "Fill it in, or leave such rows out with --drop-missing."
        );

    public static InputException TooManyNumbers(long line) =>
        new($"line {line}: the file holds more than {Limits.Numbers:N0} numbers, which is the limit.");
}
