using System.Buffers;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>Arrow's own file, which is Feather, or its stream. A batch holds all the columns.</summary>
internal sealed class ArrowFile : ColumnarFile
{
    private readonly ArrowStreamReader reader;
    private readonly Budget budget;
    private RecordBatch? batch;
    private long start;

    /// <param name="bytes">A file that can seek, or a stream that cannot.</param>
    /// <param name="context">The read in progress.</param>
    public ArrowFile(Stream bytes, ReadContext context)
        : base("Arrow or Feather file", context)
    {
        budget = new(context);
        reader = bytes.CanSeek
            ? new ArrowFileReader(bytes, budget, new CompressionCodecFactory(), leaveOpen: true)
            : new ArrowStreamReader(bytes, budget, new CompressionCodecFactory(), leaveOpen: true);
        context.Own(this);
        Parse(() =>
        {
            batch = reader.ReadNextRecordBatch();
            Describe(reader.Schema);
            return this;
        });
    }

    public override bool HasRow(long row)
    {
        while (batch is not null && row >= start + batch.Length)
        {
            // Batches share their dictionaries, so the collector frees them.
            (start, budget.Used) = (start + Math.Max(batch.Length, 0), 0);
            batch = Parse(reader.ReadNextRecordBatch);
        }

        return batch is not null;
    }

    public override (IArrowArray Array, long Start) Seek(int leaf, long row) => Parse(() =>
        Descend(batch!, Leaves[leaf].Path) is var array && array.Length == batch!.Length
            ? (array, start)
            : throw new InvalidDataException());

    public override void Dispose() => reader.Dispose();

    private sealed class Budget(ReadContext context) : NativeMemoryAllocator
    {
        public double Used { get; set; }

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
        {
            context.CheckUnpacked("a batch", Used += length);
            return base.AllocateInternal(length, out bytesAllocated);
        }
    }
}
