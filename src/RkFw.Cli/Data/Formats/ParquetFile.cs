using System.Text;
using Parquet;
using Parquet.Schema;

namespace RkFw.Cli;

/// <summary>The flat columns of a Parquet file, a group of rows at a time.</summary>
internal static class ParquetFile
{
    private const string Format = "Parquet file";

    public static TextReader Open(Stream stream, List<string> notes) => Foreign.Read(Format, () =>
        {
            var reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
            DataField[] flat =
            [
                .. reader
                    .Schema.Fields.OfType<DataField>()
                    .Where(field => !field.IsArray && !field.Name.StartsWith("__index_level_", StringComparison.Ordinal)),
            ];
            if (reader.Schema.Fields.Except(flat).ToList() is [_, ..] others)
                notes.Add($"left out {Words.List(others.Select(field => field.Name))}, as only flat columns of data are read.");

            var groups = reader.Metadata!.RowGroups;
            if (groups.Sum(group => (double)group.NumRows) * flat.Length > Limits.Numbers)
                throw new InputException($"the file holds more than {Limits.Numbers:N0} cells, which is the limit.");
            if (
                groups.Any(group =>
                    group.Columns.Sum(column => (double)(column.MetaData?.TotalUncompressedSize ?? 0)) > Limits.RowGroupBytes
                )
            )
            {
                throw new InputException(
                    $"a group of rows unpacks to more than {Limits.RowGroupBytes:N0} bytes, which is the limit. Write smaller groups."
                );
            }

            return new RowText(Rows(reader, flat));
        });

    private static IEnumerable<IEnumerable<object?>> Rows(ParquetReader reader, DataField[] fields)
    {
        yield return fields.Select(field => field.Name);
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = Foreign.Read(Format, () => reader.OpenRowGroupReader(index));
            var columns = Foreign.Read(Format, () => Array.ConvertAll(fields, field => Column(group, field)));
            for (int row = 0; row < group.RowCount; row++)
                yield return Array.ConvertAll(columns, column => column(row));
        }
    }

    private static Func<int, object?> Column(ParquetRowGroupReader group, DataField field)
    {
        var type = field.ClrType;
        if (type == typeof(string) || type == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = new string?[group.RowCount];
            group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => texts[row];
        }

        // Older writers store text as bytes, without saying that it is text.
        if (type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>))
        {
            byte[]?[] bytes = new byte[]?[group.RowCount];
            group.ReadAsync(field, bytes.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => bytes[row] is { } text ? Encoding.UTF8.GetString(text) : null;
        }

        return Values<double>()
            ?? Values<float>()
            ?? Values<decimal>()
            ?? Values<bool>()
            ?? Values<long>()
            ?? Values<int>()
            ?? Values<short>()
            ?? Values<sbyte>()
            ?? Values<ulong>()
            ?? Values<uint>()
            ?? Values<ushort>()
            ?? Values<byte>()
            ?? Values<DateTime>()
            ?? Values<DateOnly>()
            ?? Values<TimeOnly>()
            ?? Values<TimeSpan>()
            ?? Values<Guid>()
            ?? throw new InputException(
                $"the column {Words.Quote(field.Name)} is of type {type.Name}, which cannot be read. Save the table without it."
            );

        Func<int, object?>? Values<T>()
            where T : struct
        {
            if (type != typeof(T))
                return null;
            if (field.IsNullable)
            {
                var optional = new T?[group.RowCount];
                group.ReadAsync<T>(field, optional.AsMemory()).AsTask().GetAwaiter().GetResult();
                return row => optional[row];
            }

            var values = new T[group.RowCount];
            group.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => values[row];
        }
    }
}
