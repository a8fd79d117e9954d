using Apache.Arrow.Types;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>The rows of one or more Parquet or Arrow files with the same columns.</summary>
internal sealed class ColumnarRecords : Records
{
    /// <summary>Numbers are turned into rows in blocks of this many, which stay in the cache.</summary>
    private const int BlockValues = 1 << 14;

    private readonly ReadContext context;
    private readonly IEnumerator<Part> parts;
    private readonly Leaf[] leaves;
    private readonly ColumnBatch?[] batches;
    private double[] block = [];
    private long row = -1, blockStart, blockEnd;

    public ColumnarRecords(IEnumerable<Part> files, bool isOneFile, ReadContext context)
    {
        (this.context, parts) = (context, context.Own(files.GetEnumerator()));
        while (parts.MoveNext() ? !File.HasRow(0) : throw context.Error("has no rows."))
        {
        }

        (leaves, batches) = ([.. File.Leaves], new ColumnBatch?[File.Leaves.Count]);
        DeclaredRows = isOneFile ? File.Rows : null;
        context.CheckSize(DeclaredRows ?? 0, bytes: 0);
        var needs = new ColumnNeeds(context.Options);
        foreach ((string name, string type) in File.Others)
        {
            string problem = $"{Wording.Quote(name)}, whose type, {type}, cannot be read.";
            context.Notice(needs.Names(name) ? throw context.Error($"needs {problem}") : $"left out {problem}");
        }

        Column[] columns = Column.FromHeader(
            [.. leaves.Select(leaf => leaf.Name), .. parts.Current.Keys.Select(key => key.Name)], context);
        bool[] isWanted = leaves.Length > 0
            ? Array.ConvertAll(columns, needs.MayUse)
            : throw context.Error("has no columns of plain values or lists.");
        Layout = new Layout(columns, HasHeader: true, new Sample(SampleRows(isWanted), ',').Rows)
        {
            Index = [.. columns.Where(column => File.IndexNames.Contains(column.Name))
                .Select(column => column.Position)],
            Nominal = [.. columns[leaves.Length..].Select(column => column.Position)],
        };
        row = -1;
    }

    public override Layout Layout { get; }

    public override string LineNoun => "row";

    public override long? DeclaredRows { get; }

    public override long RowsToReserve => DeclaredRows ?? 0;

    private ColumnarFile File => parts.Current.File;

    public override bool IsSingle(int position) =>
        TypeOf(position) is { } type && (ArrowValues.Element(type) ?? type) is FloatType or HalfFloatType;

    public override IArrowType? TypeOf(int position) => position < leaves.Length ? leaves[position].Type : null;

    public override bool MoveNext()
    {
        Line++;
        for (row++; !File.HasRow(row); row = blockEnd = 0)
        {
            if (!parts.MoveNext())
            {
                return false;
            }

            Array.Clear(batches);
            if (!File.Leaves.Select(leaf => leaf.Name).SequenceEqual(leaves.Select(leaf => leaf.Name))
                || parts.Current.Keys.Length != Layout.Columns.Length - leaves.Length)
            {
                throw context.Error(
                    $"the folder's part {Wording.Quote(parts.Current.Name)} has other columns than the first.");
            }
        }

        return true;
    }

    // Every call names the same positions, so a block of rows is read ahead.
    public override bool ReadNumbers(ReadOnlySpan<int> positions, Span<double> values, char? decimalMark)
    {
        if (row >= blockEnd && !positions.IsEmpty)
        {
            ReadBlock(positions.ToArray());
        }

        Span<double> cells = values[..positions.Length];
        block.AsSpan((int)(row - blockStart) * cells.Length, cells.Length).CopyTo(cells);
        if (Cell.AreFinite(cells))
        {
            return true;
        }

        foreach (ref double cell in cells)
        {
            cell = double.IsFinite(cell) ? cell : double.NaN;
        }

        return false;
    }

    public override int ReadVector(int position, Span<double> values)
    {
        if (position >= leaves.Length || ArrowValues.Element(File.Leaves[position].Type) is not { } element
            || !ArrowValues.IsNumber(element))
        {
            return base.ReadVector(position, values);
        }

        ColumnBatch batch = Load(position);
        try
        {
            var list = ArrowValues.List(batch.Array, (int)(row - batch.Start));
            ArrowValues.Numbers(list.Elements, list.First, Math.Min(list.Count, values.Length), values);
            return list.Count;
        }
        catch (Exception error)
        {
            return File.Parse<int>(() => throw error);
        }
    }

    public override ReadOnlySpan<char> Text(int position) => Cell.Trim(Written(position));

    private string Written(int position) => position < leaves.Length
        ? File.Parse(() => Load(position).Text(row))
        : parts.Current.Keys[position - leaves.Length].Value;

    private ColumnBatch Load(int position)
    {
        if (batches[position] is not { } batch || row >= batch.End)
        {
            var found = File.Seek(position, row);
            batches[position] = batch = new(found.Array, found.Start);
        }

        return batch;
    }

    private void ReadBlock(int[] positions)
    {
        context.Options.Cancellation.ThrowIfCancellationRequested();
        context.Options.Progress?.Invoke((double)Line / (DeclaredRows ?? long.MaxValue));
        int[] stored = Array.FindAll(positions, position => position < leaves.Length);
        try
        {
            // Unpacking is most of the work, and each column has a reader of its own.
            if (Array.FindAll(stored, position => row >= (batches[position]?.End ?? 0)) is [_, ..] spent)
            {
                Parallel.ForEach(spent, position => Load(position));
            }
        }
        catch (AggregateException errors)
        {
            throw errors.InnerExceptions[0];
        }

        int most = Math.Max(8, BlockValues / positions.Length);
        (blockStart, blockEnd) = (row, stored.Select(position => batches[position]!.End).Append(row + most).Min());
        block = block.Length == 0 ? new double[most * positions.Length] : block;
        block.AsSpan(0, stored.Length < positions.Length ? block.Length : 0).Fill(double.NaN);
        File.Parse(() =>
        {
            for (int index = 0; index < positions.Length; index++)
            {
                if (positions[index] < leaves.Length && batches[positions[index]] is { } batch)
                {
                    ArrowValues.Numbers(
                        batch.Array, (int)(row - batch.Start), (int)(blockEnd - row), block.AsSpan(index),
                        positions.Length);
                }
            }

            return block;
        });
    }

    // The sample ends with the first batches, as those are still at hand when the rows are read.
    private IEnumerable<SampleRow> SampleRows(bool[] isWanted)
    {
        row = 0;
        long end = Enumerable.Range(0, leaves.Length).Where(position => isWanted[position])
            .Select(position => Load(position).End).DefaultIfEmpty(1).Min();

        // Writing lists out as text is slow, and a few show their length.
        bool hasLists = leaves.Where((_, at) => isWanted[at]).Any(leaf => ArrowValues.Element(leaf.Type) is not null);
        end = hasLists ? Math.Min(end, 64) : end;
        bool[] isTyped = [.. leaves.Select(leaf => ArrowValues.IsNumber(leaf.Type))];
        for (; row < end; row++)
        {
            string[] cells =
                [.. isWanted.Select((wanted, position) => wanted ? TypedCell.Of(Written(position)).Text : "")];
            yield return new SampleRow(row + 1, cells, context.Markers) { IsTyped = isTyped };
        }
    }
}
