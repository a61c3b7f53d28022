using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace RkFw.Data;

/// <summary>A copy of a table that a program holds: a query's rows, a data view, or its own records.</summary>
internal sealed class TypedColumns
{
    public const DynamicallyAccessedMemberTypes Members =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    private readonly OrderedDictionary<string, List<Cell>> _byName = [];
    private readonly List<List<Cell>> _columns = [];
    private int _rows;

    public List<string> Names { get; } = [];

    public IEnumerable<TypedRow> Rows =>
        Enumerable.Range(0, _rows).Select(i => new TypedRow(i + 1, [.. _columns.Select(column => column[i])]));

    public static TypedColumns Of(DbDataReader reader, CancellationToken cancellation)
    {
        var fields = Enumerable.Range(0, reader.FieldCount);
        return Copy([.. fields.Select(j => (reader.GetName(j), (Func<object?>)(() => reader.GetValue(j))))], reader.Read, cancellation);
    }

    public static TypedColumns Of(IDataView view, CancellationToken cancellation)
    {
        // A data frame's cursor gives 0 or false for a null, so its columns are read directly.
        if (view is DataFrame frame)
        {
            long row = -1;
            return Copy(
                [.. frame.Columns.Select(column => (column.Name, (Func<object?>)(() => column[row])))],
                () => ++row < frame.Rows.Count,
                cancellation
            );
        }

        DataViewSchema.Column[] columns = [.. view.Schema.Where(column => !column.IsHidden)];
        using var cursor = view.GetRowCursor(columns);
        return Copy([.. columns.Select(column => (column.Name, Getter(cursor, column)))], cursor.MoveNext, cancellation);
    }

    public static TypedColumns Of<[DynamicallyAccessedMembers(Members)] T>(IEnumerable<T> records, CancellationToken cancellation)
    {
        if (records is IEnumerable<IEnumerable<KeyValuePair<string, object?>>> dictionaries)
            return Of(dictionaries, cancellation);

        using var each = records.GetEnumerator();
        object Current() => each.Current ?? throw new ArgumentException("A record is null.", nameof(records));
        const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;
        (string, Func<object?>)[] members =
        [
            .. typeof(T)
                .GetProperties(Public)
                .Where(property => property.GetMethod is { IsPublic: true } getter && getter.GetParameters().Length == 0)
                .Select(property => (property.Name, (Func<object?>)(() => property.GetValue(Current())))),
            .. typeof(T).GetFields(Public).Select(field => (field.Name, (Func<object?>)(() => field.GetValue(Current())))),
        ];
        return members.Length > 0
            ? Copy(members, each.MoveNext, cancellation)
            : throw new ArgumentException($"{typeof(T).Name} has no public property or field to be a column.", nameof(records));
    }

    /// <summary>A key that a record lacks is a missing value.</summary>
    private static TypedColumns Of(IEnumerable<IEnumerable<KeyValuePair<string, object?>>> records, CancellationToken cancellation)
    {
        var table = new TypedColumns();
        foreach (var record in records)
        {
            cancellation.ThrowIfCancellationRequested();
            table._columns.ForEach(column => column.Add(default));
            table._rows++;
            foreach (var (name, value) in record)
            {
                if (!table._byName.TryGetValue(name, out var column))
                    column = table._byName[name] = table.AddColumn(name);
                column[^1] = Cell.From(value);
            }
        }

        return table;
    }

    private static TypedColumns Copy((string Name, Func<object?> Value)[] columns, Func<bool> next, CancellationToken cancellation)
    {
        var table = new TypedColumns();
        Array.ForEach(columns, column => table.AddColumn(column.Name));
        for (; next(); table._rows++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < columns.Length; j++)
                table._columns[j].Add(Cell.From(columns[j].Value()));
        }

        return table;
    }

    private static Func<object?> Getter(DataViewRowCursor cursor, DataViewSchema.Column column)
    {
        // A key is a category's number from 1, with 0 for a missing one.
        var get = Typed<double>()
            ?? Typed<float>()
            ?? Typed<ReadOnlyMemory<char>>()
            ?? Typed<bool>()
            ?? Typed<int>()
            ?? Typed<long>()
            ?? Typed<short>()
            ?? Typed<sbyte>()
            ?? Typed<uint>()
            ?? Typed<ulong>()
            ?? Typed<ushort>()
            ?? Typed<byte>()
            ?? Typed<DateTime>()
            ?? Typed<DateTimeOffset>()
            ?? Typed<TimeSpan>()
            ?? (() => column.Type);
        return column.Type is KeyDataViewType ? () => $"{get()}" is not "0" and var key ? key : null : get;

        Func<object?>? Typed<T>()
            where T : struct
        {
            if (column.Type.RawType != typeof(T))
                return null;

            var getter = cursor.GetGetter<T>(column);
            T value = default;
            return () =>
            {
                getter(ref value);
                return value;
            };
        }
    }

    private List<Cell> AddColumn(string name)
    {
        Names.Add(name);
        _columns.Add([.. new Cell[_rows]]);
        return _columns[^1];
    }
}
