namespace RkFw.Data;

/// <summary>A column of a matrix, and where it came from.</summary>
/// <param name="Name">Its header, or a name made from its place.</param>
/// <param name="Index">Its place from 0: among a table's columns, or among a LIBSVM file's features.</param>
/// <param name="Level">The level that it indicates, if its column is a category.</param>
internal readonly record struct Feature(string Name, int Index, string? Level = null)
{
    public string Title => Level is null ? Name : $"{Name} = {(Level == Cells.MissingLevel ? "(missing)" : Level)}";
}

/// <summary>How a file was laid out, which is what a model needs to read another like it.</summary>
internal abstract record Origin
{
    /// <summary>The number by which a user names the feature of index 0.</summary>
    public int FirstNumber { get; init; }
}

/// <param name="Columns">How many there were, row names aside.</param>
/// <param name="HasHeader">Whether they had names.</param>
/// <param name="Target">The target's column.</param>
internal sealed record TableOrigin(int Columns, bool HasHeader, Feature Target) : Origin
{
    public required string[] Names { get; init; }

    public required ColumnPlan Plan { get; init; }

    public required StoredReading Reading { get; init; }

    /// <summary>What became of each of the plan's features.</summary>
    public required Coding[] AllCodings { get; init; }

    /// <summary>How each column that gave features was coded.</summary>
    public IEnumerable<Coding> Codings => AllCodings.Where(coding => coding.LeftOut is null);

    /// <summary>The column that is added to the scores: as it is, or for an exposure its logarithm.</summary>
    public Feature? Offset { get; init; }

    public string? OffsetUnit { get; init; }
}

/// <param name="IndexBase">The index of the first feature.</param>
/// <param name="Features">How many features the highest index implies. Those that never occur get no column.</param>
internal sealed record LibSvmOrigin(int IndexBase, int Features) : Origin;

/// <summary>Data files, read. On a cluster it holds one process's rows, and if that has none, one of weight 0.</summary>
/// <param name="Name">The files, for messages.</param>
/// <param name="Matrix">One row a kept row of the files, one column a feature.</param>
/// <param name="Features">The matrix's columns.</param>
/// <param name="Targets">One a row.</param>
/// <param name="Origin">The files' layout.</param>
/// <param name="Rows">How many rows all processes have.</param>
internal sealed record Dataset(string Name, Matrix Matrix, IReadOnlyList<Feature> Features, Targets Targets, Origin Origin, long Rows)
{
    public double[]? Weights { get; init; }

    public double[]? Offsets { get; init; }

    /// <summary>Each row's fold or group.</summary>
    public int[]? Groups { get; init; }

    /// <summary>The matrix's columns that the radius does not bound.</summary>
    public int[]? Free { get; init; }

    /// <summary>The rows of a class with fewer than so many get the weight 0.</summary>
    public Dataset WithoutClassesUnder(int leastRows, List<Note> notes)
    {
        var (labels, rows) = Targets.RemoveClassesUnder(leastRows);
        if (rows == Rows)
        {
            throw new TableException(
                $"no class has {Words.Count(leastRows, "row")}. Lower {Setting.MinClassRows}, or choose another {Setting.Target}."
            );
        }
        if (rows == 0)
            return this;

        string note = $"left out {Words.Count(rows, "row")} of {Words.List(labels)}, as a class needs {Words.Count(leastRows, "row")}.";
        notes.Add(new(NoteKind.RowsLeftOut, note, Name));
        return this with
        {
            Rows = Rows - rows,
            Weights = [.. Targets.Classes.Select((k, i) => k == Targets.NoClass ? 0 : Weights?[i] ?? 1)],
        };
    }
}
