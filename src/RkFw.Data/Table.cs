using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;

namespace RkFw.Data;

/// <summary>Rows to fit or to predict, from files, a query, a data view or your own records.</summary>
/// <remarks>
/// A file is read when the table is fitted or predicted, because the options or the model say how its columns are to be read.
/// Anything else is copied at once.
/// </remarks>
public sealed class Table
{
    private readonly Part[] _parts;
    private readonly ReadOptions _options;

    private Table(Part[] parts, ReadOptions? options)
    {
        _parts = parts;
        _options = options ?? new();
    }

    /// <summary>A text table, an .xlsx or .xls workbook, or a Parquet, ARFF or LIBSVM file, plain or gzipped.</summary>
    public static Table Read(string path, ReadOptions? options = null) => new([FileAt(path)], options);

    /// <summary>A table in any of those formats from a stream, which is left open. One that cannot seek can be read only once.</summary>
    /// <param name="stream">The bytes.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="options">How to read it.</param>
    public static Table Read(Stream stream, string name, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        long start = stream.CanSeek ? stream.Position : 0;
        bool wasRead = false;
        Source Open(Opening opening)
        {
            if (stream.CanSeek)
                stream.Position = start;
            else if (wasRead)
                throw new InvalidOperationException($"{name} cannot seek, and has been read once.");

            wasRead = true;
            return new(stream, name, opening, leaveOpen: true);
        }

        return new([new(name, 0, Open)], options);
    }

    /// <summary>The rest of a query's rows.</summary>
    public static Table From(DbDataReader reader, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        Of(TypedColumns.Of(reader ?? throw new ArgumentNullException(nameof(reader)), cancellationToken), "the query", options);

    /// <summary>The rows of an ML.NET data view, such as a <c>DataFrame</c>.</summary>
    public static Table From(IDataView view, ReadOptions? options = null, CancellationToken cancellationToken = default) =>
        Of(TypedColumns.Of(view ?? throw new ArgumentNullException(nameof(view)), cancellationToken), "the data view", options);

    /// <summary>One row a record. The columns are its public properties and fields, or the keys of a dictionary or a JSON object.</summary>
    /// <exception cref="ArgumentException">The type has no public property or field, or a record is null.</exception>
    public static Table From<[DynamicallyAccessedMembers(TypedColumns.Members)] T>(
        IEnumerable<T> records,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Of(TypedColumns.Of(records ?? throw new ArgumentNullException(nameof(records)), cancellationToken), "the records", options);

    /// <summary>The rows of several tables with the same columns, one after another.</summary>
    /// <param name="tables">The tables. They are all read with the options of the first.</param>
    /// <exception cref="ArgumentException">There is no table.</exception>
    public static Table Concat(params IEnumerable<Table> tables)
    {
        Table[] all = [.. tables];
        Require.AtLeast(all.Length, 1, nameof(tables));
        return new([.. all.SelectMany(table => table._parts)], all[0]._options);
    }

    /// <summary>Codes the columns, chooses a radius by cross-validation unless one is given, and fits.</summary>
    /// <inheritdoc cref="Prepare"/>
    public TableFit Fit(string? target = null, FitOptions? options = null, CancellationToken cancellationToken = default) =>
        Prepare(target, options, cancellationToken).Fit(cancellationToken);

    /// <summary>Reads the table and codes its columns, so that you can look at them before fitting.</summary>
    /// <param name="target">The column to predict, by name or by number from 1. By default the last.</param>
    /// <param name="options">The columns' parts, the loss, the region and more.</param>
    /// <param name="cancellationToken">Abandons the work. To stop a fit and keep its best point, use <see cref="FitOptions.Stop"/>.</param>
    /// <exception cref="TableException">The table cannot be used.</exception>
    /// <exception cref="IOException">A file is not there, or cannot be read.</exception>
    /// <exception cref="ArgumentException">The options are not valid.</exception>
    public TableProblem Prepare(string? target = null, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        options.Check();
        using var threads = Workers.Allow(options.MaxThreads);
        List<Note> notes = [];
        var data = DataFile.Read(_parts, new(_options, target, options), notes, cancellationToken);

        return TableException.Naming(data.Name, () => new TableProblem(data, options, notes, cancellationToken));
    }

    /// <summary>Predicts every record. Its columns are read as those of the model's own data were.</summary>
    /// <exception cref="TableException">The table lacks a column that the model needs, or cannot be read.</exception>
    public TablePredictions Predict(SavedModel model, PredictOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new();
        using var threads = Workers.Allow(null);
        var reading = _options with
        {
            Missing = [.. _options.Missing.Union(model.Document.Reading?.Missing ?? [])],
            NotMissing = [.. _options.NotMissing.Union(model.Classes.Where(label => Cells.IsMissing(label)))],
        };
        var opening = new Opening(
            reading,
            model.Document.Table is { Header: true } ? model.Columns : [],
            options.Progress,
            cancellationToken
        );
        Scoring Score(Part part)
        {
            using var source = part.Open(opening);
            return source.Guard(() => Scoring.Of(source, model, options));
        }

        return new(model, [.. _parts.Select(Score)]);
    }

    private static Table Of(TypedColumns columns, string name, ReadOptions? options) =>
        new([new(name, 0, opening => new(columns, name, opening))], options);

    private static Part FileAt(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Source Open(Opening opening) =>
            new(
                new FileStream(Existing(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0),
                path,
                opening,
                leaveOpen: false
            );
        return new(path, File.Exists(path) ? new FileInfo(path).Length : 0, Open);
    }

    private static string Existing(string path) =>
        File.Exists(path)
            ? path
            : throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder, not a file." : $"{path}: there is no such file.",
                path
            );
}
