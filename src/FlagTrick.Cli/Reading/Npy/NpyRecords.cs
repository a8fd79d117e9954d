namespace FlagTrick.Cli.Reading.Npy;

/// <summary>The rows of a NumPy array, read a block at a time.</summary>
internal sealed class NpyRecords : Records
{
    private const int BlockBytes = 1 << 16, ColumnMajorBlockBytes = 1 << 24;

    private readonly InputStream input;
    private readonly ReadContext context;
    private readonly NpyHeader header;
    private readonly long dataStart;
    private Stream? columns;
    private long columnsStart;
    private byte[] block = [];
    private int blockRows;
    private int row;

    public NpyRecords(InputStream input, ReadContext context)
    {
        (this.input, this.context) = (input, context);
        header = NpyHeader.Read(input, context);
        dataStart = input.Position;
        Layout = input.Remaining < header.DataBytes ? throw CutShort() : Layout.OfNumbers(header.Columns);
        if (input.Remaining > header.DataBytes)
        {
            NoticeExtraBytes();
        }
    }

    public override Layout Layout { get; }

    public override string LineNoun => "row";

    public override long? DeclaredRows => header.Rows;

    public override bool IsSingle(int position) => header.Type.IsSingle;

    /// <summary>Maps adjacent columns, if the solvers can use the file's bytes as they are.</summary>
    public Matrix? TryMap(int firstColumn, int count)
    {
        bool canMap = header.Type.IsNative && !header.IsColumnMajor && dataStart % header.Type.Size == 0;
        long offset = dataStart + (firstColumn * header.Type.Size);
        return canMap && input.File is { } file
            ? Matrix.Map(file, offset, (header.Rows, count, header.Columns), header.Type.IsSingle)
            : null;
    }

    /// <summary>The label that a mapped cell holds.</summary>
    public string ToLabel(ReadOnlySpan<byte> element) => header.Type.ToLabel(element);

    public override bool MoveNext()
    {
        if (Line == header.Rows)
        {
            // Reading past the end is also what verifies a compressed file's checksum.
            if (input.Remaining is null && input.ReadByte() >= 0)
            {
                NoticeExtraBytes();
            }

            return false;
        }

        if (++row >= blockRows)
        {
            ReadBlock();
        }

        Line++;
        return true;
    }

    public override ReadOnlySpan<char> Text(int position) => header.Type.ToLabel(Element(position));

    protected override double Number(int position) => header.Type.ToDouble(Element(position));

    private ReadOnlySpan<byte> Element(int position)
    {
        int index = header.IsColumnMajor ? (position * blockRows) + row : (row * header.Columns) + position;
        return block.AsSpan(index * header.Type.Size, header.Type.Size);
    }

    private void ReadBlock()
    {
        int rowBytes = header.Columns * header.Type.Size;
        int wanted = header.IsColumnMajor ? ColumnMajorBlockBytes : context.IsLive ? 0 : BlockBytes;
        (row, blockRows) = (0, (int)Math.Clamp(wanted / rowBytes, 1, header.Rows - Line));
        block = block.Length == 0 ? new byte[blockRows * rowBytes] : block;
        Span<byte> bytes = block.AsSpan(0, blockRows * rowBytes);
        if (!header.IsColumnMajor)
        {
            Fill(input, bytes);
        }
        else
        {
            ReadColumns(bytes);
        }

        header.Type.ToMachineOrder(bytes);
    }

    private void ReadColumns(Span<byte> bytes)
    {
        context.Options.Cancellation.ThrowIfCancellationRequested();
        if (columns is null)
        {
            columns = Spool.Of(input, context);
            columnsStart = columns.Position;
        }

        int length = blockRows * header.Type.Size;
        for (int column = 0; column < header.Columns; column++)
        {
            long start = columnsStart + ((((long)column * header.Rows) + Line) * header.Type.Size);
            columns.Position = start + length <= columns.Length ? start : throw CutShort();
            Fill(columns, bytes.Slice(column * length, length));
        }
    }

    private void Fill(Stream source, Span<byte> bytes)
    {
        if (source.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw CutShort();
        }
    }

    private void NoticeExtraBytes() => context.Notice("more bytes follow the array; only the first array is read.");

    private InputException CutShort() => context.Error(
        $"is cut short: its header promises {Wording.Count(header.Rows, "row")} of "
        + $"{Wording.Count(header.Columns, "column")}, which take {Wording.Bytes(header.DataBytes)}.");
}
