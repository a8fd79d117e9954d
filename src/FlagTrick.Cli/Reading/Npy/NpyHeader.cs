using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace FlagTrick.Cli.Reading.Npy;

/// <summary>What a .npy file of version 1, 2 or 3 says about its array. A vector counts as one column.</summary>
internal sealed partial record NpyHeader(NpyElementType Type, bool IsColumnMajor, int Rows, int Columns)
{
    private const int MaxLength = ushort.MaxValue;

    public static ReadOnlySpan<byte> Signature => [0x93, 0x4E, 0x55, 0x4D, 0x50, 0x59];

    public long DataBytes => (long)Rows * Columns * Type.Size;

    /// <summary>Leaves the stream at the first element.</summary>
    public static NpyHeader Read(Stream input, ReadContext context)
    {
        string text = ReadText(input, context);
        Match description = DescriptionEntry().Match(text);
        Match order = OrderEntry().Match(text);
        Match shape = ShapeEntry().Match(text);
        if (!description.Success || !order.Success || !shape.Success)
        {
            throw context.Error($"the .npy header is damaged: {Wording.Quote(text.Trim())}.");
        }

        Group typeName = description.Groups["type"];
        NpyElementType type = NpyElementType.Parse(typeName.Value) ?? throw context.Error(
            $"holds {(typeName.Success ? $"elements of type {Wording.Quote(typeName.Value)}" : "records")}, but only "
            + "floats, integers and booleans can be read. Save the numeric columns with astype(float).");
        long[] sizes = Sizes(shape);
        if (sizes.Length is not (1 or 2))
        {
            throw context.Error(
                $"the array has {Wording.Count(sizes.Length, "dimension")}, but a table has 2. "
                + "Save it with one sample in each row, as reshape(len(array), -1) gives.");
        }

        long columns = sizes.Length == 2 ? sizes[1] : 1;
        if (sizes[0] == 0 || columns == 0)
        {
            throw context.Error("the array is empty.");
        }

        context.CheckColumns(columns);
        context.CheckSize(sizes[0], bytes: 0);
        bool isColumnMajor = order.Groups["order"].Value == "True" && columns > 1;
        return new NpyHeader(type, isColumnMajor, (int)sizes[0], (int)columns);
    }

    /// <summary>The element type and the shape as they are written, whatever they are. It reads the header.</summary>
    public static (string Type, long[] Shape) Describe(Stream input, ReadContext context)
    {
        string text = ReadText(input, context);
        return (DescriptionEntry().Match(text).Groups["type"].Value, Sizes(ShapeEntry().Match(text)));
    }

    private static long[] Sizes(Match shape) =>
        [.. shape.Groups["size"].Captures.Select(size => long.Parse(size.Value, CultureInfo.InvariantCulture))];

    private static string ReadText(Stream input, ReadContext context)
    {
        try
        {
            Span<byte> start = stackalloc byte[Signature.Length + 2];
            input.ReadExactly(start);
            int version = start[^2];
            if (version is < 1 or > 3)
            {
                throw context.Error($"is a .npy file of version {version}; versions 1 to 3 can be read.");
            }

            Span<byte> lengthBytes = [0, 0, 0, 0];
            input.ReadExactly(version == 1 ? lengthBytes[..2] : lengthBytes);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(lengthBytes);
            if (length > MaxLength)
            {
                throw context.Error(
                    $"the .npy header claims {Wording.Bytes(length)}; the limit is {Wording.Bytes(MaxLength)}.");
            }

            byte[] text = new byte[length];
            input.ReadExactly(text);
            return Encoding.Latin1.GetString(text);
        }
        catch (EndOfStreamException)
        {
            throw context.Error("the .npy header is cut short.");
        }
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"](?<type>[^'"]*)['"]|\[)""")]
    private static partial Regex DescriptionEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(?<order>True|False)""")]
    private static partial Regex OrderEntry();

    // Python 2 wrote long integers with an L.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*(?<size>[0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeEntry();
}
