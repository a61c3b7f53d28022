using System.Collections;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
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

    /// <summary>The places of the columns that the source declares to be categories.</summary>
    public IReadOnlyList<int> Categories { get; private set; } = [];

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
        var table = Copy([.. columns.Select(column => (column.Name, Getter(cursor, column)))], cursor.MoveNext, cancellation);
        table.Categories = [.. Enumerable.Range(0, columns.Length).Where(j => columns[j].Type is KeyDataViewType)];
        return table;
    }

    /// <summary>A key that a record lacks is a missing value.</summary>
    public static TypedColumns Of<[DynamicallyAccessedMembers(Members)] T>(IEnumerable<T> records, CancellationToken cancellation)
    {
        var table = new TypedColumns();
        Dictionary<Type, Member[]> members = new() { [typeof(T)] = MembersOf(typeof(T)) };
        foreach (object? record in records)
        {
            cancellation.ThrowIfCancellationRequested();
            table._columns.ForEach(column => column.Add(default));
            table._rows++;
            var cells = EntriesOf(record ?? throw new ArgumentException("A record is null.", nameof(records)));
            if (cells is null)
            {
                var type = typeof(T) == typeof(object) ? record.GetType() : typeof(T);
                var own = members[type] = members.GetValueOrDefault(type) ?? MembersAtRunTime(type);
                cells =
                    own.Length > 0
                        ? own.Select(member => (member.Info.Name, Cell.From(member.Read(record))))
                        : throw new ArgumentException($"{type.Name} has no public property or field to be a column.", nameof(records));
            }
            foreach (var (name, cell) in cells)
            {
                if (!table._byName.TryGetValue(name, out var column))
                    column = table._byName[name] = table.AddColumn(name);
                column[^1] = cell;
            }
        }

        var keys = members.Values.SelectMany(own => own).Where(member => member.IsKey);
        table.Categories = [.. keys.Select(member => table.Names.IndexOf(member.Info.Name))];
        return table;
    }

    /// <summary>Null unless the record is a dictionary of some kind. One that can hold only strings is as untyped as a line of a CSV file.</summary>
    private static IEnumerable<(string Name, Cell Cell)>? EntriesOf(object record) =>
        record switch
        {
            IEnumerable<KeyValuePair<string, string?>> texts => texts.Select(entry => (entry.Key, Cell.Of(entry.Value, CellKind.Untyped))),
            IEnumerable<KeyValuePair<string, object?>> entries => entries.Select(entry => (entry.Key, Cell.From(entry.Value))),
            IDictionary entries => entries.Keys.Cast<object>().Select(key => ($"{key}", Cell.From(entries[key]))),
            JsonObject json => json.Select(entry => (entry.Key, Cell.From(entry.Value))),
            JsonElement { ValueKind: JsonValueKind.Object } json => json.EnumerateObject()
                .Select(entry => (entry.Name, Cell.From(entry.Value))),
            _ => null,
        };

    private static Member[] MembersOf([DynamicallyAccessedMembers(Members)] Type type)
    {
        const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;
        return
        [
            .. type.GetProperties(Public)
                .Where(property => property.GetMethod is { IsPublic: true } getter && getter.GetParameters().Length == 0)
                .Select(property => new Member(property, property.GetValue)),
            .. type.GetFields(Public).Select(field => new Member(field, field.GetValue)),
        ];
    }

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2067",
        Justification = "Only for records typed as object. If all their members were trimmed, that is reported."
    )]
    private static Member[] MembersAtRunTime(Type type) => MembersOf(type);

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

    private sealed record Member(MemberInfo Info, Func<object, object?> Read)
    {
        /// <summary>ML.NET's mark of a key is known by its name, as it lives in a package that is not needed for anything else.</summary>
        public bool IsKey => Info.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "KeyTypeAttribute");
    }
}
