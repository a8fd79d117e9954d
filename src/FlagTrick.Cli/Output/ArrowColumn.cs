using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using FlagTrick.Cli.Reading.Columnar;

namespace FlagTrick.Cli.Output;

/// <summary>
/// Gathers a column of one type. A kept cell arrives as the text that <see cref="ArrowValues"/> made of it.
/// </summary>
internal sealed class ArrowColumn
{
    private readonly ArrowBuffer.BitmapBuilder present = new(), truths = new();
    private readonly ArrowBuffer.Builder<byte> bytes = new();
    private readonly StringArray.Builder texts = new();

    /// <param name="type">Lists, and bytes of any length, become text.</param>
    public ArrowColumn(IArrowType type) =>
        Type = ArrowValues.Plain(type) is FixedWidthType plain ? plain : StringType.Default;

    public IArrowType Type { get; }

    public void Add(double value)
    {
        present.Append(true);
        _ = Type switch
        {
            BooleanType => (object)truths.Append(value > 0),
            DoubleType => Append(value),
            FloatType => Append((float)value),
            HalfFloatType => Append((Half)value),
            _ => Append((long)value),
        };
    }

    /// <summary>Empty text is a null.</summary>
    public void Add(ReadOnlySpan<char> text)
    {
        if (Type is not FixedWidthType plain)
        {
            _ = text.IsEmpty ? texts.AppendNull() : texts.Append(text.ToString());
        }
        else if (!text.IsEmpty && Type is BooleanType or FloatingPointType)
        {
            Add(CellWords.Truth(text) ?? double.Parse(text, CultureInfo.InvariantCulture));
        }
        else
        {
            present.Append(!text.IsEmpty);
            truths.Append(false);
            byte[] cell = new byte[plain.BitWidth / 8];
            if (text.StartsWith("0x"))
            {
                cell = Convert.FromHexString(text[2..]);
            }
            else if (!text.IsEmpty)
            {
                BigInteger whole = Whole(text);
                System.Array.Fill(cell, whole.Sign < 0 ? byte.MaxValue : byte.MinValue);
                _ = whole.TryWriteBytes(cell, out _, isUnsigned: whole.Sign >= 0) ? 0 : throw new OverflowException();
            }

            bytes.Append(cell.AsSpan());
        }
    }

    /// <summary>The cells so far, which it then forgets.</summary>
    public IArrowArray Build()
    {
        IArrowArray array = Type is StringType ? texts.Build() : ArrowArrayFactory.BuildArray(new ArrayData(
            Type, present.Length, present.UnsetBitCount, 0,
            [present.Build(), Type is BooleanType ? truths.Build() : bytes.Build()]));
        _ = (present.Clear(), truths.Clear(), bytes.Clear(), texts.Clear());
        return array;
    }

    private ArrowBuffer.Builder<byte> Append<T>(T value)
        where T : unmanaged => bytes.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    private BigInteger Whole(ReadOnlySpan<char> text)
    {
        if (Type is not (DateType or TimestampType or TimeType) || text.EndsWith(" ns"))
        {
            BigInteger digits =
                BigInteger.Parse(text.ToString().Split('e', ' ')[0].Replace(".", ""), CultureInfo.InvariantCulture);
            return text.EndsWith(" ns") ? digits / ArrowValues.Nanoseconds(Type) : digits;
        }

        string[] parts = $"{(Type is TimeType ? "1970-01-01 " : "")}{text}.".Split('.');
        long seconds = (DateTime.Parse(parts[0], CultureInfo.InvariantCulture) - DateTime.UnixEpoch)
            .Ticks / TimeSpan.TicksPerSecond;
        int fraction = int.Parse(parts[1].PadRight(9, '0'), CultureInfo.InvariantCulture);
        return ((seconds * (BigInteger)1_000_000_000) + fraction) / ArrowValues.Nanoseconds(Type);
    }
}
