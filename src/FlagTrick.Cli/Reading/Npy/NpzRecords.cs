using System.Globalization;
using System.IO.Compression;
using System.Text;
using FlagTrick.Cli.Reading.Zip;

namespace FlagTrick.Cli.Reading.Npy;

/// <summary>The matrix of a .npz archive. A vector beside it that --label or --keep names is one more column.</summary>
internal sealed class NpzRecords : Records
{
    private readonly NpyRecords matrix;
    private readonly int width;
    private readonly List<IEnumerator<string>> vectors = [];

    public NpzRecords(ZipArchiveEntry[] entries, ReadContext context)
    {
        ZipArchiveEntry chosen =
            Members.Choose(entries, Name, entry => Shape(entry, context).Length == 2, "array", context);
        matrix = new NpyRecords(ZipMember.Open(chosen, context), context);
        width = matrix.Layout.Columns.Length;
        List<Column> columns = [.. matrix.Layout.Columns];
        string?[] wanted = [context.Options.Label, .. context.Options.Keep ?? []];
        foreach (ZipArchiveEntry entry in entries.Where(entry => entry != chosen && wanted.Contains(Name(entry))))
        {
            columns.Add(new Column(columns.Count, Name(entry)));
            vectors.Add(ReadVector(entry, context).GetEnumerator());
        }

        Layout = matrix.Layout with { Columns = [.. columns], Nominal = [.. Enumerable.Range(width, vectors.Count)] };
    }

    public override Layout Layout { get; }

    public override string LineNoun => matrix.LineNoun;

    public override long? DeclaredRows => matrix.DeclaredRows;

    public override bool IsSingle(int position) => matrix.IsSingle(position);

    public override bool MoveNext()
    {
        bool hasRow = matrix.MoveNext();
        Line = matrix.Line;
        vectors.ForEach(vector => vector.MoveNext());
        return hasRow;
    }

    public override bool ReadNumbers(ReadOnlySpan<int> positions, Span<double> values, char? decimalMark) =>
        vectors.Count == 0 || !positions.ContainsAnyInRange(width, int.MaxValue)
            ? matrix.ReadNumbers(positions, values, decimalMark)
            : base.ReadNumbers(positions, values, decimalMark);

    public override ReadOnlySpan<char> Text(int position) =>
        position < width ? matrix.Text(position) : vectors[position - width].Current;

    private static string Name(ZipArchiveEntry entry) => entry.FullName[..^".npy".Length];

    private static long[] Shape(ZipArchiveEntry entry, ReadContext context) =>
        NpyHeader.Describe(ZipMember.Open(entry, context), context).Shape;

    private IEnumerable<string> ReadVector(ZipArchiveEntry entry, ReadContext context)
    {
        InputStream input = ZipMember.Open(entry, context);
        (string type, long[] shape) = NpyHeader.Describe(input, context);
        NpyElementType? number = NpyElementType.Parse(type);
        int size = number?.Size ?? TextSize(type);
        if (size == 0 || shape is not ([_] or [_, 1]) || shape[0] != DeclaredRows)
        {
            throw context.Error(
                $"the array {Wording.Quote(Name(entry))} must hold a number or a string for each of the "
                + $"{Wording.Number(DeclaredRows!.Value)} rows. Save text with astype(str).");
        }

        byte[] element = new byte[size];
        Encoding encoding = type[1] == 'S' ? Encoding.UTF8 : new UTF32Encoding(type[0] == '>', byteOrderMark: false);
        for (long row = 0; row < shape[0]; row++)
        {
            if (input.ReadAtLeast(element, size, throwOnEndOfStream: false) < size)
            {
                throw context.Error($"the array {Wording.Quote(Name(entry))} is cut short.");
            }

            number?.ToMachineOrder(element);
            yield return number?.ToLabel(element) ?? Cell.Trim(encoding.GetString(element)).ToString();
        }

        input.ReadByte();
    }

    /// <summary>The bytes of a string type such as "&lt;U12", or 0.</summary>
    private static int TextSize(string type) =>
        type is [_, 'U' or 'S', .. string digits]
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int length)
        && length <= Limits.LineLength
            ? length * (type[1] == 'U' ? sizeof(int) : 1)
            : 0;
}
