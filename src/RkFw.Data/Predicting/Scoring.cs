namespace RkFw.Data;

/// <summary>A saved model's scores for the rows of a file.</summary>
/// <param name="Scores">Row after row, one for each output.</param>
/// <param name="Targets">The rows' targets, where the file has them.</param>
/// <param name="Dropped">The places, among all the records, of those that get no prediction.</param>
internal sealed record Scoring(double[] Scores, Targets Targets, IReadOnlyList<int> Dropped)
{
    public string Name { get; private init; } = "";

    public IReadOnlyList<Note> Notes { get; private init; } = [];

    public IReadOnlyList<string> KeptNames { get; private init; } = [];

    /// <summary>The kept columns' texts, for every record.</summary>
    public IReadOnlyList<string[]> Kept { get; private init; } = [];

    public static Scoring Of(Source source, SavedModel model, PredictOptions options)
    {
        if (source.IsEmpty)
            throw DataFile.NoRows(0);
        if (source.IsLibSvm != model.Document.Libsvm is not null)
        {
            throw new TableException(
                $"the model was fitted to {(source.IsLibSvm ? "a table, but this is a LIBSVM file" : "a LIBSVM file, but this is a table")}. "
                    + "Give data of the same kind."
            );
        }

        var scoring = source.IsLibSvm ? OfLibSvm(source, model, options) : OfTable(source, model, options);
        if (scoring.Targets.Count == 0 && (source.Options.DropMissing || scoring.Dropped.Count == 0))
            throw DataFile.NoRows(scoring.Dropped.Count);
        if (source.Options.DropMissing && scoring.Dropped.Count > 0)
            source.Notes.Add(NoteKind.RowsLeftOut, $"left out {Words.Count(scoring.Dropped.Count, "row")} with a missing value.");
        return scoring with { Name = source.Name, Notes = [.. source.Notes.Select(note => note.In(source.Name))] };
    }

    private static double[] Intercepts(SavedModel model, int rows) => [.. Enumerable.Repeat(model.Intercepts, rows).SelectMany(row => row)];

    /// <summary>Features that the model never saw weigh 0.</summary>
    private static Scoring OfLibSvm(Source source, SavedModel model, PredictOptions options)
    {
        if (options.Keep.Count > 0)
            throw new TableException($"{Setting.Keep} is for tables, and a LIBSVM file has no column to keep.");
        int modelBase = model.Document.Libsvm!.IndexBase,
            outputs = model.Intercepts.Length;
        using var reader = new LibSvmReader(new(source.Options, options.Target, new()), modelBase);
        reader.Add(source);
        var data = reader.Finish(source.Name, []);
        var matrix = (SparseMatrix)data.Matrix;
        var terms = model.Terms.ToDictionary(term => term.Index - modelBase);
        double[] scores = Intercepts(model, matrix.Rows);
        for (int j = 0; j < matrix.Columns; j++)
        {
            var rows = terms.TryGetValue(data.Features[j].Index, out var term) ? matrix.RowsOf(j) : [];
            for (int e = 0; e < rows.Length; e++)
                term!.Add(matrix.ValuesOf(j)[e], scores.AsSpan(rows[e] * outputs, outputs));
        }

        return new(scores, data.Targets, reader.Dropped);
    }

    private static Scoring OfTable(Source source, SavedModel model, PredictOptions options)
    {
        var layout = source.Layout!;
        var plan = ColumnPlan.For(model, new(source.Name, layout.Names, layout.HasHeader, layout.Start), options, source.Notes);
        using var rows = new StoredRows(plan, [.. Enumerable.Range(0, plan.Features.Length)], isSingle: false);
        rows.Targets.PlaceOf = source.Records!.Place;
        rows.Declare([.. plan.Features.Where((_, j) => model.Terms[j].IsCategory)]);
        new TableReader(source, [.. Enumerable.Range(0, layout.Names.Length)], rows, model).Read();

        double[] cells = rows.Cells<double>(),
            scores = Intercepts(model, rows.Count);
        List<string> unseen = [],
            filled = [];
        foreach (var (j, term) in model.Terms.Index())
        {
            var column = cells.AsSpan(j * rows.Count, rows.Count);
            if (term.IsCategory)
            {
                unseen.AddRange(
                    AddLevels(term, column, rows.Vocabularies[j], scores).Select(level => new Feature(term.Name, j, level).Title)
                );
            }
            else if (AddNumbers(term, column, rows, rows.Vocabularies[j], scores))
            {
                filled.Add(term.Name);
            }
        }

        if (rows.Problems.ToList() is [_, ..] problems)
            throw TableException.Listing(problems);
        if (filled.Count > 0)
            source.Notes.Add(NoteKind.MissingValues, $"filled missing numbers in {Mention.Columns(filled)} with the training mean.");
        if (unseen.Count > 0)
        {
            source.Notes.Add(
                NoteKind.UnseenLevels,
                $"the model never saw {Words.List(unseen)}, which weigh{(unseen.Count == 1 ? "s" : "")} 0."
            );
        }
        return new(scores, rows.Targets, rows.Dropped)
        {
            KeptNames = [.. plan.Kept.Select(column => column < 0 ? "" : layout.Names[column])],
            Kept = rows.Kept,
        };
    }

    /// <summary>Returns the levels that the model never saw.</summary>
    private static HashSet<string> AddLevels(Term term, ReadOnlySpan<double> column, Vocabulary words, double[] scores)
    {
        if (words.IsFreeText)
            throw new TableException(Limits.TooManyLevels(term.Name));
        HashSet<string> unseen = [];
        for (int i = 0, outputs = scores.Length / Math.Max(1, column.Length); i < column.Length; i++)
        {
            if (!term.Add(words.LevelOf(column[i]), scores.AsSpan(i * outputs, outputs)))
                unseen.Add(words.LevelOf(column[i]));
        }

        return unseen;
    }

    /// <summary>Returns whether any was filled in.</summary>
    private static bool AddNumbers(Term term, ReadOnlySpan<double> column, StoredRows rows, Vocabulary words, double[] scores)
    {
        bool anyMissing = false,
            anyWord = false;
        for (int i = 0, outputs = term.Weights.Length; i < column.Length; i++)
        {
            anyMissing |= double.IsNaN(column[i]);
            anyWord |= double.IsNaN(column[i]) && Vocabulary.Unbox(column[i]) != Vocabulary.Missing;
            term.Add(double.IsNaN(column[i]) ? term.Fill ?? 0 : column[i], scores.AsSpan(i * outputs, outputs));
        }

        if (term.IsExposure && column.ToArray().Any(exposure => exposure <= 0))
            rows.Report($"{term.Name} 0", () => $"the exposure {Mention.Column(term.Name)} must be above 0 in every row.");
        if (anyWord)
        {
            string expected = term.Unit is null ? "a number" : $"a number in {Words.Quote(term.Unit)}";
            rows.Report(term.Name, () =>
                $"{words.FirstWord} is not {expected}. Mend it, or if it stands for a missing one, name it with {Setting.Missing}."
            );
        }

        if (anyMissing && term.Fill is null && words.FirstMissing is { } place)
        {
            rows.Report($"{term.Name} ?", () =>
                $"{place}: the value is missing, and the model holds no mean. Fill it in, or leave such rows out with {Setting.DropMissing}."
            );
        }

        return anyMissing;
    }
}
