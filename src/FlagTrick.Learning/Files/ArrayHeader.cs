using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace FlagTrick;

/// <summary>
/// The header of the .npy arrays in a model file: version 1.0, little-endian, C order, one or two axes.
/// </summary>
/// <param name="Type">NumPy's name for the element type.</param>
/// <param name="Rows">The first axis.</param>
/// <param name="Columns">The second axis, or 0 for a vector.</param>
internal readonly partial record struct ArrayHeader(string Type, int Rows, int Columns)
{
    public const string Doubles = "<f8";
    public const string Integers = "<i4";

    /// <summary>Every header is padded to this length.</summary>
    public const int Length = 128;

    private const int Prefix = 10;

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, 0];

    public static ArrayHeader? Parse(ReadOnlySpan<byte> bytes)
    {
        Match match = Dictionary().Match(Encoding.ASCII.GetString(bytes[Prefix..]));
        if (!bytes.StartsWith(Magic)
            || BinaryPrimitives.ReadUInt16LittleEndian(bytes[Magic.Length..]) != Length - Prefix
            || !match.Success)
        {
            return null;
        }

        return new(
            match.Groups[1].Value, Number(match.Groups[2]), match.Groups[3].Success ? Number(match.Groups[3]) : 0);

        static int Number(Group group) => int.Parse(group.ValueSpan, CultureInfo.InvariantCulture);
    }

    public byte[] ToBytes()
    {
        string shape = Columns == 0 ? $"{Rows}," : $"{Rows}, {Columns}";
        string text =
            $"{{'descr': '{Type}', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(Length - Prefix - 1) + "\n";
        return [.. Magic, Length - Prefix, 0, .. Encoding.ASCII.GetBytes(text)];
    }

    [GeneratedRegex(
        @"^\{'descr': '(<f8|<i4)', 'fortran_order': False, 'shape': \(([0-9]{1,9}),(?: ([0-9]{1,9}))?\), \} *\n$")]
    private static partial Regex Dictionary();
}
