namespace FlagTrick.Cli.Reading.Npy;

/// <summary>Reads a NumPy array: mapped where its bytes can be used as they are, and otherwise in one pass.</summary>
internal sealed class NpyReader
{
    private const int BlockBytes = 1 << 16;

    private readonly InputStream input;
    private readonly ReadContext context;
    private readonly NpyHeader header;
    private readonly ColumnSelection selection;
    private readonly LabelList labels = new();

    private NpyReader(InputStream input, ReadContext context)
    {
        this.input = input;
        this.context = context;
        header = NpyHeader.Read(input, context);
        if (input.Remaining < header.DataBytes)
        {
            throw CutShort();
        }

        Column[] columns = [.. Enumerable.Range(0, header.Columns).Select(Column.Unnamed)];
        selection = ColumnSelection.Choose(columns, hasHeader: false, isText: _ => false, context);
    }

    public static Table Read(InputStream input, ReadContext context) => new NpyReader(input, context).Read();

    private Table Read()
    {
        Matrix matrix = TryMap() ?? new Matrix(selection.Features.Length, header.Type.IsSingle);
        try
        {
            bool hasExtraBytes = input.Remaining > header.DataBytes;
            if (!matrix.IsMapped)
            {
                context.CheckSize(header.Rows, (double)header.Rows * matrix.RowBytes);
                matrix.Resize(header.Rows);
                ReadElements(matrix);

                // Reading past the end is also what makes gzip verify its checksum.
                hasExtraBytes = input.ReadByte() >= 0;
            }
            else if (selection.Label is not null)
            {
                ReadMappedLabels(selection.Label);
            }

            if (hasExtraBytes)
            {
                context.Notice("more bytes follow the array; only the first array is read.");
            }

            var draft = new TableDraft(matrix, selection, context)
            {
                Lines = SourceLines.Counting(header.Rows),
                LineNoun = "row",
                Labels = labels,
                HasHeader = false,
                MissingText = _ => "NaN",
            };
            return draft.Finish();
        }
        catch
        {
            matrix.Dispose();
            throw;
        }
    }

    private Matrix? TryMap()
    {
        int first = selection.Features[0].Position;
        bool isRange = selection.Features.Index().All(feature => feature.Item.Position == first + feature.Index);
        bool isAligned = input.Position % header.Type.Size == 0;
        bool canMap = header.Type.IsNative && !header.IsColumnMajor && isRange && isAligned;
        return canMap && input.File is not null ? Map(first, selection.Features.Length) : null;
    }

    private Matrix Map(int firstColumn, int columns) => Matrix.Map(
        input.File!,
        input.Position + (firstColumn * header.Type.Size),
        (header.Rows, columns, header.Columns),
        header.Type.IsSingle);

    private void ReadMappedLabels(Column label)
    {
        using Matrix column = Map(label.Position, columns: 1);
        for (int row = 0; row < header.Rows; row++)
        {
            context.Options.Cancellation.ThrowIfCancellationRequested();
            AddLabel(row, column.Row<byte>(row), matrixBytes: 0);
        }
    }

    private void ReadElements(Matrix matrix)
    {
        NpyElementType type = header.Type;
        int size = type.Size;
        int labelPosition = selection.Label?.Position ?? -1;
        int[] featureAt = FeatureIndexByPosition();
        byte[] buffer = new byte[Math.Min(BlockBytes, header.DataBytes)];
        (int Row, int Column) cell = (0, 0);
        for (long remaining = header.DataBytes; remaining > 0; remaining -= buffer.Length)
        {
            Span<byte> block = buffer.AsSpan(0, (int)Math.Min(buffer.Length, remaining));
            if (input.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) < block.Length)
            {
                throw CutShort();
            }

            type.ToMachineOrder(block);
            for (int offset = 0; offset < block.Length; offset += size)
            {
                ReadOnlySpan<byte> element = block.Slice(offset, size);
                if (featureAt[cell.Column] >= 0)
                {
                    matrix[cell.Row, featureAt[cell.Column]] = type.ToDouble(element);
                }
                else if (cell.Column == labelPosition)
                {
                    AddLabel(cell.Row, element, (double)matrix.Rows * matrix.RowBytes);
                }

                cell = Next(cell.Row, cell.Column);
            }
        }
    }

    private int[] FeatureIndexByPosition()
    {
        int[] indices = new int[header.Columns];
        Array.Fill(indices, -1);
        foreach ((int index, Column feature) in selection.Features.Index())
        {
            indices[feature.Position] = index;
        }

        return indices;
    }

    private (int Row, int Column) Next(int row, int column)
    {
        if (header.IsColumnMajor)
        {
            return row + 1 < header.Rows ? (row + 1, column) : (0, column + 1);
        }

        return column + 1 < header.Columns ? (row, column + 1) : (row + 1, 0);
    }

    private void AddLabel(int row, ReadOnlySpan<byte> element, double matrixBytes)
    {
        if (!double.IsFinite(header.Type.ToDouble(element)))
        {
            throw context.Error(
                $"row {row + 1}",
                selection.Label!,
                $"the label is {header.Type.ToLabel(element)}, but --label needs one in every row.");
        }

        labels.Add(header.Type.ToLabel(element));
        context.CheckSize(header.Rows, matrixBytes + labels.Bytes);
    }

    private InputException CutShort() => context.Error(
        $"is cut short: its header promises {Wording.Count(header.Rows, "row")} of "
        + $"{Wording.Count(header.Columns, "column")}, which take {Wording.Bytes(header.DataBytes)}.");
}
