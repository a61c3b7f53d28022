using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RkFw;

internal enum CellKind
{
    Missing,
    Number,
    Text,

    /// <summary>A date or a time of day.</summary>
    Time,

    /// <summary>Characters whose type nothing states, as in a CSV file. Only these are guessed at.</summary>
    Untyped,

    /// <summary>A spreadsheet's error, such as #DIV/0!, which counts as missing.</summary>
    Error,

    /// <summary>A list, some bytes or another value that no model can use.</summary>
    Unusable,

    /// <summary>An amount in another unit than its column's.</summary>
    OtherUnit,
}

/// <summary>One value of a source that has types. A number has a text only if a double does not hold all of its digits.</summary>
internal readonly record struct Cell(CellKind Kind, double Number = 0, string? Text = null)
{
    /// <summary>Doubles hold every whole number up to this one.</summary>
    private const long Exact = 1L << 53;

    /// <summary>For a duration, the unit of its number.</summary>
    public string? TimeUnit { get; init; }

    public static Cell Of(double number) => double.IsNaN(number) ? default : new(CellKind.Number, number);

    public static Cell Of(float number) => Of(PrintedFloat.ToDouble(number));

    public static Cell Of(Int128 number) =>
        new(CellKind.Number, (double)number, number > Exact || number < -Exact ? number.ToString(CultureInfo.InvariantCulture) : null);

    /// <summary>The decimal digits × 10^−scale.</summary>
    public static Cell Of(BigInteger digits, int scale)
    {
        var whole = BigInteger.DivRem(digits, BigInteger.Pow(10, scale), out var fraction);
        double number = double.Parse(FormattableString.Invariant($"{digits}e{-scale}"), CultureInfo.InvariantCulture);
        return new(
            CellKind.Number,
            number,
            fraction.IsZero && BigInteger.Abs(whole) > Exact ? whole.ToString(CultureInfo.InvariantCulture) : null
        );
    }

    public static Cell Of(string? text, CellKind kind = CellKind.Text) =>
        string.IsNullOrWhiteSpace(text) ? default : new(kind, Text: text.ReplaceLineEndings(" ").Trim());

    public static Cell From(object? value) =>
        value switch
        {
            null or DBNull => default,
            double number => Of(number),
            float number => Of(number),
            Half number => Of((double)number),
            decimal number when decimal.IsInteger(number) => Of((Int128)number),
            decimal number => Of(double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
            ulong number => Of((Int128)number),
            Int128 number => Of(number),
            BigInteger number => Of(number, scale: 0),
            sbyte or byte or short or ushort or int or uint or long => Of((Int128)Convert.ToInt64(value, CultureInfo.InvariantCulture)),
            TimeSpan duration => Of(duration.TotalSeconds) with { TimeUnit = "s" },
            JsonElement json => OfJson(json),
            JsonValue json => OfJson(JsonElement.Parse(json.ToJsonString())),
            string or char or bool or Enum or Guid or ReadOnlyMemory<char> => Of(value.ToString()),
            DateTime time => Time(time, "yyyy-MM-dd HH:mm:ss"),
            DateTimeOffset time => Time(time, "yyyy-MM-dd HH:mm:ss"),
            DateOnly day => Time(day, "yyyy-MM-dd"),
            TimeOnly time => Time(time, "HH:mm:ss"),
            _ => new(CellKind.Unusable, Text: value.GetType().Name),
        };

    /// <summary>The number. That of a duration is converted, if its column has a unit of time.</summary>
    public double NumberIn(string? unit) => TimeUnit is null ? Number : Amounts.Convert(Number, TimeUnit, unit);

    public override string ToString() => Text ?? (Kind == CellKind.Number ? Cells.Level(Number) : "");

    private static Cell OfJson(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Null or JsonValueKind.Undefined => default,
            JsonValueKind.Number => json.TryGetInt64(out long whole) ? Of((Int128)whole) : Of(json.GetDouble()),
            JsonValueKind.Object or JsonValueKind.Array => new(CellKind.Unusable, Text: $"JSON {json.ValueKind}"),
            _ => Of(json.ToString()),
        };

    private static Cell Time(IFormattable time, string format) =>
        new(CellKind.Time, Text: time.ToString(format, CultureInfo.InvariantCulture));
}
