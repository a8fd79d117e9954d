using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>Reads Arrow's plain values as numbers and as text.</summary>
internal static class ArrowValues
{
    public static IArrowType Plain(IArrowType type) => type is DictionaryType coded ? coded.ValueType : type;

    public static bool IsNumber(IArrowType type) =>
        Plain(type) is NumberType or DurationType || Scale(Plain(type)) is not null;

    public static bool CanRead(IArrowType type) => IsNumber(type) || Plain(type) is BooleanType or NullType or DateType
        or TimestampType or TimeType or StringType or LargeStringType or StringViewType or BinaryType or LargeBinaryType
        or BinaryViewType or FixedSizeBinaryType;

    /// <summary>The type of a list's elements, or null if it is no list.</summary>
    public static IArrowType? Element(IArrowType type) =>
        type is ListType or LargeListType or FixedSizeListType ? ((NestedType)type).Fields[0].DataType : null;

    /// <summary>A decimal type's digits after the point, or null.</summary>
    public static int? Scale(IArrowType type) => type switch
    {
        Decimal32Type exact => exact.Scale,
        Decimal64Type exact => exact.Scale,
        Decimal128Type exact => exact.Scale,
        Decimal256Type exact => exact.Scale,
        _ => null,
    };

    /// <summary>How many nanoseconds one unit of a date or a time is.</summary>
    public static long Nanoseconds(IArrowType type) => type switch
    {
        Date32Type => 86_400_000_000_000,
        Date64Type or TimeBasedType { Unit: TimeUnit.Millisecond } => 1_000_000,
        TimeBasedType { Unit: TimeUnit.Second } => 1_000_000_000,
        TimeBasedType { Unit: TimeUnit.Microsecond } => 1000,
        _ => 1,
    };

    /// <summary>Writes consecutive values a stride apart, with NaN for nulls and for what is no number.</summary>
    public static void Numbers(IArrowArray array, int first, int count, Span<double> values, int stride = 1)
    {
        switch (array.Data.DataType.TypeId)
        {
            case ArrowTypeId.Double:
                Copy<double>(array, first, count, values, stride);
                break;
            case ArrowTypeId.Float:
                Copy<float>(array, first, count, values, stride);
                break;
            case ArrowTypeId.HalfFloat:
                Copy<Half>(array, first, count, values, stride);
                break;
            case ArrowTypeId.Int8:
                Copy<sbyte>(array, first, count, values, stride);
                break;
            case ArrowTypeId.Int16:
                Copy<short>(array, first, count, values, stride);
                break;
            case ArrowTypeId.Int32:
                Copy<int>(array, first, count, values, stride);
                break;
            case ArrowTypeId.Int64 or ArrowTypeId.Duration:
                Copy<long>(array, first, count, values, stride);
                break;
            case ArrowTypeId.UInt8:
                Copy<byte>(array, first, count, values, stride);
                break;
            case ArrowTypeId.UInt16:
                Copy<ushort>(array, first, count, values, stride);
                break;
            case ArrowTypeId.UInt32:
                Copy<uint>(array, first, count, values, stride);
                break;
            case ArrowTypeId.UInt64:
                Copy<ulong>(array, first, count, values, stride);
                break;
            default:
                for (int index = 0; index < count; index++)
                {
                    values[index * stride] = IsNumber(array.Data.DataType)
                        && NumberSyntax.TryParseInvariant(Text(array, first + index), out double value)
                        ? value : double.NaN;
                }

                break;
        }
    }

    /// <summary>Where a row's list lies among the elements of all the rows.</summary>
    public static (IArrowArray Elements, int First, int Count) List(IArrowArray array, int row) => array switch
    {
        ListArray list => (list.Values, list.ValueOffsets[row], list.GetValueLength(row)),
        LargeListArray list => (list.Values, checked((int)list.ValueOffsets[row]), list.GetValueLength(row)),
        _ => (((FixedSizeListArray)array).Values,
            (array.Offset + row) * ((FixedSizeListType)array.Data.DataType).ListSize,
            array.IsNull(row) ? 0 : ((FixedSizeListType)array.Data.DataType).ListSize),
    };

    /// <summary>A dictionary's entry for a row that is not null.</summary>
    public static int Code(DictionaryArray array, int row) => checked((int)Whole(array.Indices, row));

    /// <summary>A value as text, which is empty for a null.</summary>
    public static string Text(IArrowArray array, int row)
    {
        IArrowType type = array.Data.DataType;
        return array is NullArray || array.IsNull(row) ? "" : array switch
        {
            DictionaryArray coded => Text(coded.Dictionary, Code(coded, row)),
            BooleanArray truths => truths.GetValue(row) == true ? "true" : "false",
            DoubleArray numbers => NumberSyntax.Format(numbers.Values[row]),
            FloatArray numbers => numbers.Values[row].ToString(CultureInfo.InvariantCulture),
            HalfFloatArray numbers => ((float)numbers.Values[row]).ToString(CultureInfo.InvariantCulture),
            BinaryArray texts => Decode(texts.GetBytes(row)),
            LargeBinaryArray texts => Decode(texts.GetBytes(row)),
            BinaryViewArray texts => Decode(texts.GetBytes(row)),
            _ when Element(type) is not null => ListText(List(array, row)),
            _ when Scale(type) is int scale => Decimal(Whole(array, row), scale),
            _ when type is DateType or TimestampType or TimeType => Time(Whole(array, row) * Nanoseconds(type), type),
            _ when type is FixedSizeBinaryType => "0x" + Convert.ToHexString(Bytes(array, row)),
            _ => Whole(array, row).ToString(CultureInfo.InvariantCulture),
        };
    }

    // A run is too short for the runtime to find and optimise its hot loops.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy<T>(IArrowArray array, int first, int count, Span<double> values, int stride)
        where T : unmanaged, INumber<T>
    {
        ReadOnlySpan<T> cells =
            MemoryMarshal.Cast<byte, T>(array.Data.Buffers[1].Span).Slice(array.Offset + first, count);
        for (int index = 0; index < cells.Length; index++)
        {
            values[index * stride] = double.CreateTruncating(cells[index]);
        }

        for (int index = array.NullCount == 0 ? count : 0; index < count; index++)
        {
            values[index * stride] = array.IsNull(first + index) ? double.NaN : values[index * stride];
        }
    }

    private static ReadOnlySpan<byte> Bytes(IArrowArray array, int row)
    {
        int size = ((FixedWidthType)array.Data.DataType).BitWidth / 8;
        return array.Data.Buffers[1].Span.Slice((array.Offset + row) * size, size);
    }

    private static BigInteger Whole(IArrowArray array, int row) =>
        new(Bytes(array, row), isUnsigned: array.Data.DataType is IntegerType { IsSigned: false });

    // Old writers store text as plain bytes.
    private static string Decode(ReadOnlySpan<byte> bytes) =>
        System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : "0x" + Convert.ToHexString(bytes);

    private static string ListText((IArrowArray Elements, int First, int Count) list)
    {
        var text = new StringBuilder();
        for (int index = 0; index < list.Count && text.Length < Limits.LineLength; index++)
        {
            text.Append(index == 0 ? "[" : ", ")
                .Append(Text(list.Elements, list.First + index) is [_, ..] cell ? cell : "null");
        }

        return list.Count == 0 ? "" : text.Append(']').ToString();
    }

    private static string Decimal(BigInteger unscaled, int scale)
    {
        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture);
        return (unscaled.Sign < 0 ? "-" : "") + (scale is > 0 and < 100
            ? digits.PadLeft(scale + 1, '0').Insert(Math.Max(1, digits.Length - scale), ".")
            : scale == 0 ? digits : $"{digits}e{-(long)scale}");
    }

    // A time with a zone is given in UTC. A tick is 100 ns, so two more digits may follow its seven.
    private static string Time(BigInteger nanoseconds, IArrowType type)
    {
        (BigInteger ticks, BigInteger rest) =
            BigInteger.DivRem(nanoseconds + (100 * (BigInteger)DateTime.UnixEpoch.Ticks), 100);
        if (ticks < 0 || ticks > DateTime.MaxValue.Ticks)
        {
            return $"{nanoseconds} ns";
        }

        var time = new DateTime((long)ticks);
        string text = rest.IsZero && type is not TimeType
            ? Wording.Date(time)
            : time.ToString(rest.IsZero ? "yyyy-MM-dd HH:mm:ss.FFFFFFF" : "yyyy-MM-dd HH:mm:ss.fffffff",
                CultureInfo.InvariantCulture);
        return text[(type is TimeType ? "yyyy-MM-dd ".Length : 0)..] + (rest.IsZero ? "" : $"{(int)rest:00}");
    }
}
