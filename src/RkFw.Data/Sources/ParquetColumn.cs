using System.Numerics;
using System.Text.Unicode;
using ParquetSharp;

namespace RkFw.Data;

/// <summary>One column of a Parquet file: its stored values, read as what its logical type says that they are.</summary>
internal sealed unsafe class ParquetColumn
{
    /// <summary>The values that are decoded at a time. A string's bytes last only until the next batch.</summary>
    private const int Batch = 4096;

    /// <summary>The Julian day of 1970-01-01, from which Impala's timestamps count.</summary>
    private const int JulianEpoch = 2_440_588;

    private readonly int _index,
        _length,
        _scale;
    private readonly PhysicalType _stored;
    private readonly LogicalTypeEnum _meant;
    private readonly bool _isOptional,
        _isUnsigned;
    private readonly double _ticksAUnit;

    public ParquetColumn(SchemaDescriptor schema, int index, Dictionary<string, string> timeUnits)
    {
        var column = schema.Column(index);
        using var path = column.Path;
        using var type = column.LogicalType;
        string[] parts = path.ToDotVector();
        Name = parts[0];
        TimeUnit = timeUnits.GetValueOrDefault(Name);
        IsFlat = parts.Length == 1 && column.MaxRepetitionLevel == 0;
        _index = index;
        _length = column.TypeLength;
        _stored = column.PhysicalType;
        _meant = type.Type;
        _isOptional = column.MaxDefinitionLevel > 0;
        _isUnsigned = type is IntLogicalType { IsSigned: false };
        _scale = (type as DecimalLogicalType)?.Scale ?? 0;
        _ticksAUnit = ((type as TimeLogicalType)?.TimeUnit ?? (type as TimestampLogicalType)?.TimeUnit) switch
        {
            ParquetSharp.TimeUnit.Millis => 1e4,
            ParquetSharp.TimeUnit.Micros => 10,
            _ => 0.01,
        };
    }

    public string Name { get; }

    public bool IsFlat { get; }

    /// <summary>Null unless it holds durations.</summary>
    public string? TimeUnit { get; }

    /// <summary>Older writers store text as bytes, without saying that it is text.</summary>
    public bool HoldsText => _stored == PhysicalType.ByteArray && _meant != LogicalTypeEnum.Decimal;

    public bool HoldsNumbers =>
        _stored is PhysicalType.Double or PhysicalType.Float
        || (
            TimeUnit is null && _stored is PhysicalType.Int32 or PhysicalType.Int64 && _meant is LogicalTypeEnum.None or LogicalTypeEnum.Int
        );

    public void ReadNumbers(ParquetFileReader file, int group, Span<double> numbers)
    {
        if (_stored is not (PhysicalType.Double or PhysicalType.Float))
        {
            var cells = ReadCells(file, group, numbers.Length);
            for (int i = 0; i < cells.Length; i++)
                numbers[i] = cells[i].Kind == CellKind.Number ? cells[i].Number : double.NaN;
            return;
        }

        using var rows = file.RowGroup(group);
        using var reader = rows.Column(_index);
        Span<float> floats = stackalloc float[Batch];
        Span<short> isPresent = stackalloc short[Batch];
        while (!numbers.IsEmpty)
        {
            int wanted = Math.Min(Batch, numbers.Length);
            var (count, present) = reader is ColumnReader<double> doubles
                ? ReadBatch(doubles, isPresent, numbers[..wanted])
                : ReadBatch((ColumnReader<float>)reader, isPresent, floats[..wanted]);
            if (_stored == PhysicalType.Float)
                PrintedFloat.ToDoubles(floats[..present], numbers);

            // The values that are there come packed, and are spread out from the last.
            for (int i = count - 1; present <= i; i--)
                numbers[i] = isPresent[i] > 0 ? numbers[--present] : double.NaN;
            numbers = numbers[count..];
        }
    }

    public Cell[] ReadCells(ParquetFileReader file, int group, int count)
    {
        using var rows = file.RowGroup(group);
        using var reader = rows.Column(_index);
        return _stored switch
        {
            PhysicalType.Boolean => Read<bool>(value => Cell.Of(value ? "True" : "False")),
            PhysicalType.Int32 => Read<int>(value => OfInteger(_isUnsigned ? (uint)value : (Int128)value)),
            PhysicalType.Int64 => Read<long>(value => OfInteger(_isUnsigned ? (ulong)value : (Int128)value)),
            PhysicalType.Int96 => Read<Int96>(value =>
                Time((value.C - JulianEpoch) * (double)TimeSpan.TicksPerDay + 0.01 * (((long)value.B << 32) | (uint)value.A))
            ),
            PhysicalType.Float => Read<float>(Cell.Of),
            PhysicalType.Double => Read<double>(Cell.Of),
            PhysicalType.ByteArray => Read<ByteArray>(value => OfBytes(new((void*)value.Pointer, value.Length))),
            _ => Read<FixedLenByteArray>(value => OfBytes(new((void*)value.Pointer, _length))),
        };

        Cell[] Read<T>(Func<T, Cell> convert)
            where T : unmanaged
        {
            var cells = new Cell[count];
            var values = new T[Batch];
            short[] isPresent = new short[Batch];
            int done = 0;
            while (done < count)
            {
                int read = ReadBatch((ColumnReader<T>)reader, isPresent, values.AsSpan(0, Math.Min(Batch, count - done))).Rows;
                for (int i = 0, next = 0; i < read; i++)
                    cells[done++] = !_isOptional || isPresent[i] > 0 ? convert(values[next++]) : default;
            }

            return cells;
        }
    }

    private static (int Rows, int Values) ReadBatch<T>(ColumnReader<T> reader, Span<short> isPresent, Span<T> values)
        where T : unmanaged
    {
        long rows = reader.ReadBatch(values.Length, isPresent, default, values, out long present);
        return rows > 0 ? ((int)rows, (int)present) : throw new InvalidDataException("A column has fewer values than its group has rows.");
    }

    private static DateTime SinceEpoch(double ticks) =>
        new((long)Math.Clamp(DateTime.UnixEpoch.Ticks + ticks, 0, DateTime.MaxValue.Date.Ticks), DateTimeKind.Utc);

    private static Cell Time(double ticks) => Cell.From(SinceEpoch(ticks));

    private Cell OfInteger(Int128 value) =>
        _meant switch
        {
            LogicalTypeEnum.Date => Cell.From(DateOnly.FromDateTime(SinceEpoch((double)value * TimeSpan.TicksPerDay))),
            LogicalTypeEnum.Time => Cell.From(TimeOnly.FromDateTime(SinceEpoch((double)value * _ticksAUnit))),
            LogicalTypeEnum.Timestamp => Time((double)value * _ticksAUnit),
            LogicalTypeEnum.Decimal => Cell.Of(value, _scale),
            _ => Cell.Of(value) with { TimeUnit = TimeUnit },
        };

    private Cell OfBytes(ReadOnlySpan<byte> bytes) =>
        _meant switch
        {
            LogicalTypeEnum.Decimal => Cell.Of(new BigInteger(bytes, isBigEndian: true), _scale),
            LogicalTypeEnum.Float16 => Cell.Of((double)BitConverter.ToHalf(bytes)),
            LogicalTypeEnum.Uuid => Cell.From(new Guid(bytes, bigEndian: true)),
            _ when _meant != LogicalTypeEnum.Interval && Utf8.IsValid(bytes) => Cell.Of(System.Text.Encoding.UTF8.GetString(bytes)),
            _ => new(CellKind.Unusable, Text: "bytes"),
        };
}
