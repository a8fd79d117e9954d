using System.IO.Compression;
using System.Text;
using FlagTrick.Cli.Reading.Npy;
using FlagTrick.Cli.Reading.Zip;

namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>What SciPy's save_npz writes: compressed rows, compressed columns or coordinates.</summary>
internal sealed class SciPyRecords : EntryRecords
{
    private readonly ZipArchiveEntry[] files;

    private SciPyRecords(ZipArchiveEntry[] files, ReadContext context)
        : base(context)
    {
        this.files = files;
        (InputStream name, _, _) = Open("format");
        byte[] letters = new byte[12];
        string format = Encoding.ASCII.GetString(letters, 0, name.ReadAtLeast(letters, 12, false)).Replace("\0", "");
        if (format is not ("csr" or "csc" or "coo")
            || Numbers("shape").Take(3).ToArray() is not [>= 1 and var rows, >= 1 and var columns])
        {
            throw context.Error(
                $"holds a sparse array of the form {Wording.Quote(format)}, or not a matrix. Save tocsr() of it.");
        }

        long count = Open("data").Count;
        Declare(double.ConvertToInteger<long>(rows), double.ConvertToInteger<long>(columns), count);
        IEnumerable<(double Row, double Column)> places = format switch
        {
            "csr" => Owners(count).Zip(Numbers("indices")),
            "csc" => Numbers("indices").Zip(Owners(count)),
            _ when Has(files, "coords") => Numbers("coords").Take((int)count).Zip(Numbers("coords").Skip((int)count)),
            _ => Numbers("row").Zip(Numbers("col")),
        };
        foreach (((double row, double column), double value) in places.Zip(Numbers("data")))
        {
            Cells.Add(row >= 0 && row < Height ? (int)row : throw Damaged(),
                column >= 0 && column < Width ? (int)column : throw Damaged(), value);
        }

        _ = Cells.Count == count ? 0 : throw Damaged();
        Cells.Sort();
    }

    public static SciPyRecords? TryOpen(ZipArchiveEntry[] files, ReadContext context) =>
        Has(files, "format") && Has(files, "shape") ? new(files, context) : null;

    private static bool Has(ZipArchiveEntry[] files, string name) => files.Any(file => file.FullName == $"{name}.npy");

    private InputException Damaged() => Context.Error("the sparse matrix is damaged: its arrays do not agree.");

    private (InputStream Input, NpyElementType? Type, long Count) Open(string name)
    {
        InputStream input =
            ZipMember.Open(Array.Find(files, file => file.FullName == $"{name}.npy") ?? throw Damaged(), Context);
        (string type, long[] shape) = NpyHeader.Describe(input, Context);
        return (input, NpyElementType.Parse(type),
            double.ConvertToInteger<long>(shape.Aggregate(1.0, (cells, size) => cells * size)));
    }

    // Reading past the last block is what verifies the checksum.
    private IEnumerable<double> Numbers(string name)
    {
        (InputStream input, NpyElementType? type, long count) = Open(name);
        Context.CheckUnpacked("its entries", 8.0 * count);
        byte[] block = new byte[1024 * (type?.Size ?? throw Context.Error($"the array {name} holds no real numbers."))];
        for (long left = count; left > 0; left -= 1024)
        {
            int length = (int)Math.Min(left, 1024) * type.Size;
            _ = input.ReadAtLeast(block.AsSpan(0, length), length, false) == length
                && (left > 1024 || input.ReadByte() < 0) ? 0 : throw Damaged();
            type.ToMachineOrder(block);
            for (int start = 0; start < length; start += type.Size)
            {
                yield return type.ToDouble(block.AsSpan(start, type.Size));
            }
        }
    }

    // Each entry's row or column, from where each of those starts.
    private IEnumerable<double> Owners(long count)
    {
        (long entry, long owner) = (0, -1);
        foreach (double end in Numbers("indptr"))
        {
            for (_ = end >= entry && end <= count ? 0 : throw Damaged(); entry < end; entry++)
            {
                yield return owner;
            }

            owner++;
        }
    }
}
