using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;
using ParquetSharp.IO;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>Parquet, through Arrow's own reader. A column is unpacked only when it is asked for.</summary>
internal sealed class ParquetFile : ColumnarFile
{
    /// <summary>The batches of all the columns hold about this many values.</summary>
    private const int BatchValues = 1 << 21;

    private readonly Stack<IDisposable> owned = [];
    private readonly long[] unpacked;
    private readonly Cursor?[] cursors;
    private readonly FileReader reader;
    private readonly long rows;
    private double held;

    public ParquetFile(Stream bytes, ReadContext context)
        : base("Parquet file", context)
    {
        context.Own(this);
        (reader, rows, unpacked) = Parse(() => Open(bytes));
        cursors = new Cursor?[Leaves.Count];
    }

    public override long? Rows => rows;

    public override bool HasRow(long row) => row < rows;

    public override (IArrowArray Array, long Start) Seek(int leaf, long row) => Parse(() =>
    {
        Cursor cursor = cursors[leaf] ??= Begin(Leaves[leaf]);
        while (row >= cursor.Start + (cursor.Batch?.Length ?? 0))
        {
            Context.Options.Cancellation.ThrowIfCancellationRequested();
            cursor.Start += cursor.Batch?.Length ?? 0;
            cursor.Batch?.Dispose();
            cursor.Batch = null;
            cursor.Batch = cursor.Batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult()
                ?? throw new InvalidDataException();
        }

        return (Descend(cursor.Batch!, Leaves[leaf].Path.Select(_ => 0)), cursor.Start);
    });

    public override void Dispose()
    {
        while (owned.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Push(resource);
        return resource;
    }

    private (FileReader, long, long[]) Open(Stream bytes)
    {
        ManagedRandomAccessFile file = Own(new ManagedRandomAccessFile(bytes, leaveOpen: true));
        ReaderProperties checks = Own(ReaderProperties.GetDefaultReaderProperties());
        checks.EnablePageChecksumVerification();
        ArrowReaderProperties settings = Own(ArrowReaderProperties.GetDefault());
        using var index = new ParquetFileReader(file, checks);
        FileMetaData metadata = index.FileMetaData;
        (long[] sizes, double values) = (new long[metadata.NumColumns], 0);
        for (int group = 0; group < metadata.NumRowGroups; group++)
        {
            using RowGroupReader part = index.RowGroup(group);
            for (int column = 0; column < sizes.Length; column++)
            {
                using ColumnChunkMetaData chunk = part.MetaData.GetColumnChunkMetaData(column);
                values += chunk.NumValues;
                sizes[column] = Math.Max(sizes[column],
                    Math.Max(chunk.TotalUncompressedSize, double.ConvertToInteger<long>(8.0 * chunk.NumValues)));
            }
        }

        // Kept as a dictionary, a long text that is repeated takes its memory once.
        for (int column = 0; column < sizes.Length; column++)
        {
            ColumnDescriptor descriptor = metadata.Schema.Column(column);
            settings.SetReadDictionary(
                column, descriptor.PhysicalType == PhysicalType.ByteArray && descriptor.MaxRepetitionLevel == 0);
        }

        settings.BatchSize =
            (long)Math.Clamp(BatchValues / Math.Max(1, values / Math.Max(1, metadata.NumRows)), 64, 1 << 16);
        (settings.PreBuffer, settings.UseThreads) = (false, false);
        FileReader opened = Own(new FileReader(file, checks, settings));
        Describe(opened.Schema);
        return (opened, metadata.NumRows, sizes);
    }

    private Cursor Begin(Leaf leaf)
    {
        lock (owned)
        {
            Context.CheckUnpacked("a row group", held += unpacked[leaf.Number]);
            return Own(new Cursor(reader.GetRecordBatchReader(columns: [leaf.Number])));
        }
    }

    private sealed class Cursor(IArrowArrayStream batches) : IDisposable
    {
        public IArrowArrayStream Batches => batches;

        public RecordBatch? Batch { get; set; }

        public long Start { get; set; }

        public void Dispose()
        {
            Batch?.Dispose();
            batches.Dispose();
        }
    }
}
