using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick.Cli.Reading.Npy;

/// <summary>One of NumPy's real scalar types.</summary>
internal abstract class NpyElementType
{
    /// <summary>Bytes in one element.</summary>
    public abstract int Size { get; }

    public bool IsSingle => this is Of<float>;

    /// <summary>Whether the solvers can use the file's bytes as they are.</summary>
    public bool IsNative => this is Of<float> or Of<double> && !IsSwapped;

    private bool IsSwapped { get; set; }

    /// <summary>Interprets a description such as "&lt;f8"; null if it is not of a real number.</summary>
    public static NpyElementType? Parse(string description)
    {
        NpyElementType? type = description.TrimStart('<', '>', '|', '=') switch
        {
            "f2" => new Of<Half>(),
            "f4" => new Of<float>(),
            "f8" => new Of<double>(),
            "i1" => new Of<sbyte>(),
            "i2" => new Of<short>(),
            "i4" => new Of<int>(),
            "i8" => new Of<long>(),
            "u1" or "b1" => new Of<byte>(),
            "u2" => new Of<ushort>(),
            "u4" => new Of<uint>(),
            "u8" => new Of<ulong>(),
            _ => null,
        };
        type?.IsSwapped = description.StartsWith(BitConverter.IsLittleEndian ? '>' : '<');
        return type;
    }

    /// <summary>Puts elements into this machine's byte order, which the other methods expect.</summary>
    public void ToMachineOrder(Span<byte> bytes)
    {
        switch (IsSwapped ? Size : 1)
        {
            case sizeof(short):
                Span<short> shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case sizeof(int):
                Span<int> integers = MemoryMarshal.Cast<byte, int>(bytes);
                BinaryPrimitives.ReverseEndianness(integers, integers);
                break;
            case sizeof(long):
                Span<long> longs = MemoryMarshal.Cast<byte, long>(bytes);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
        }
    }

    public abstract double ToDouble(ReadOnlySpan<byte> element);

    /// <summary>Formats the element in its own type, so that 64-bit labels stay distinct.</summary>
    public abstract string ToLabel(ReadOnlySpan<byte> element);

    private sealed class Of<T> : NpyElementType
        where T : unmanaged, INumber<T>
    {
        public override int Size => Unsafe.SizeOf<T>();

        public override double ToDouble(ReadOnlySpan<byte> element) =>
            double.CreateTruncating(MemoryMarshal.Read<T>(element));

        // Adding zero turns -0 into 0.
        public override string ToLabel(ReadOnlySpan<byte> element) =>
            (MemoryMarshal.Read<T>(element) + T.Zero).ToString(null, CultureInfo.InvariantCulture);
    }
}
