using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace FlagTrick;

/// <summary>
/// The header of the .npy arrays in a model file: version 1.0, little-endian, C order, one or two axes.
/// </summary>
/// <param name="Type">NumPy's name for the element type.</param>
/// <param name="Rows">The first axis.</param>
/// <param name="Columns">The second axis, or 0 for a vector.</param>
internal readonly record struct ArrayHeader(string Type, int Rows, int Columns)
{
    public const string Doubles = "<f8";
    public const string Integers = "<i4";

    /// <summary>Every header is padded to this length.</summary>
    public const int Length = 128;

    private const int Prefix = 10;

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, 0];

    public static ArrayHeader? Parse(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(Magic)
            || BinaryPrimitives.ReadUInt16LittleEndian(bytes[Magic.Length..]) != Length - Prefix)
        {
            return null;
        }

        ReadOnlySpan<byte> text = bytes[Prefix..];
        string? type = Skip(ref text, "{'descr': '<f8'"u8) ? Doubles
            : Skip(ref text, "{'descr': '<i4'"u8) ? Integers
            : null;
        int rows = Skip(ref text, ", 'fortran_order': False, 'shape': ("u8) ? Number(ref text) : -1;
        int columns = Skip(ref text, ", "u8) ? Number(ref text) : Skip(ref text, ","u8) ? 0 : -1;
        bool isWhole = Skip(ref text, "), }"u8) && text.TrimStart((byte)' ').SequenceEqual("\n"u8);
        return type is not null && rows >= 0 && columns >= 0 && isWhole ? new(type, rows, columns) : null;
    }

    public byte[] ToBytes()
    {
        string shape = Columns == 0 ? $"{Rows}," : $"{Rows}, {Columns}";
        string text =
            $"{{'descr': '{Type}', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(Length - Prefix - 1) + "\n";
        return [.. Magic, Length - Prefix, 0, .. Encoding.ASCII.GetBytes(text)];
    }

    private static bool Skip(ref ReadOnlySpan<byte> text, ReadOnlySpan<byte> expected)
    {
        bool isThere = text.StartsWith(expected);
        text = text[(isThere ? expected.Length : 0)..];
        return isThere;
    }

    // A number of up to nine digits, or -1.
    private static int Number(ref ReadOnlySpan<byte> text)
    {
        int digits = Math.Max(0, text.IndexOfAnyExceptInRange((byte)'0', (byte)'9'));
        int value = digits is > 0 and <= 9 ? int.Parse(text[..digits], CultureInfo.InvariantCulture) : -1;
        text = text[digits..];
        return value;
    }
}
