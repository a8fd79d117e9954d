namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>A sparse matrix that declares its shape, and whose entries are all read before its first row.</summary>
internal abstract class EntryRecords(ReadContext context) : SparseRecords(context)
{
    private Layout? layout;
    private int next;

    public sealed override Layout Layout => layout ??= Layout.OfNumbers(Width);

    public sealed override string LineNoun => "row";

    public sealed override int Entries => Cells.Count;

    public sealed override long? DeclaredRows => Height;

    protected SparseEntries Cells { get; } = new(context);

    protected int Height { get; private set; }

    protected int Width { get; private set; }

    protected void Declare(long rows, long columns, long entries)
    {
        Context.CheckColumns(columns);
        Context.CheckSize(rows, bytes: 0);
        Cells.CheckRoom(entries);
        Context.CheckEmptiness(rows, entries, "rows");
        (Height, Width) = ((int)rows, (int)columns);
    }

    protected sealed override bool ReadRow()
    {
        Context.Options.Cancellation.ThrowIfCancellationRequested();
        for (; next < Cells.Count && Cells.Row(next) == Line; next++)
        {
            Store(Cells.Column(next), Cells.Value(next));
        }

        return ++Line <= Height;
    }
}
