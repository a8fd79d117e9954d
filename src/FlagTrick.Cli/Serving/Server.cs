using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Serving;

/// <summary>Serves each batch of a stream, and writes the results beside the cells that identify their rows.</summary>
internal sealed class Server(RecordStream stream, Service service, bool numbersLines)
{
    public int Threads { get; init; } = 1;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Is shown each record that was served, and its results, in order.</summary>
    public Action<RecordBatch, int, ReadOnlySpan<double>>? Observer { get; set; }

    /// <summary>Is called whenever a service that follows the rows has had its results written out.</summary>
    public Action? AfterBatch { get; set; }

    private bool CopiesLabel => service.CopiesLabel && stream.Label is not null;

    /// <summary>A copied column whose name clashes with a result's gets the prefix "input_".</summary>
    public static ResultColumn[] Columns(RecordStream stream, bool numbersLines, ResultColumn[] results)
    {
        ResultColumn[] line = numbersLines ? [new("line", ResultKind.Whole)] : [];
        HashSet<string> taken = [.. line.Concat(results).Select(column => column.Name)];
        IEnumerable<ResultColumn> kept = stream.Kept.Select(column =>
            new ResultColumn(Free(column.Name), ResultKind.Text)
            {
                Source = () => stream.Records.TypeOf(column.Position),
            });
        return [.. line, .. kept, .. results];

        string Free(string name) => taken.Add(name) ? name : Free($"input_{name}");
    }

    /// <summary>Starts a row with the cells that identify its record.</summary>
    public static void StartRow(ResultWriter writer, RecordStream stream, bool numbersLines, RecordBatch batch, int row)
    {
        writer.StartRow();
        if (numbersLines)
        {
            writer.Number(batch.Line(row));
        }

        for (int index = 0; index < stream.Kept.Length; index++)
        {
            writer.Text(batch.Text(row, index));
        }
    }

    public ResultColumn[] Columns() => Columns(
        stream, numbersLines, CopiesLabel
            ? [.. service.Columns, new(stream.Label!.Name, ResultKind.Text)]
            : service.Columns);

    public void Run(ResultWriter writer)
    {
        RecordBatch batch = stream.CreateBatch(service.Width, maybeSparse: service.ComputeSparse is not null);
        double[] results = new double[batch.Capacity * service.Width];
        stream.Run(batch, service.Follow is null ? ComputeBatch : FollowBatch);

        void ComputeBatch()
        {
            RowWorkers.Run(batch.Count, Threads, 0, Compute, Place, Cancellation);
            for (int row = 0; row < batch.Count; row++)
            {
                Write(writer, batch, row, Results(row));
            }

            writer.Flush();
        }

        // Every row that the service has remembered is delivered, even if a later one is refused or the run is stopped.
        void FollowBatch()
        {
            try
            {
                RowWorkers.Run(batch.Count, threads: 1, 0, Follow, Place, CancellationToken.None);
            }
            finally
            {
                writer.Flush();
                AfterBatch?.Invoke();
            }
        }

        void Follow(int row, double[] room)
        {
            if (batch.IsServed(row))
            {
                service.Follow!(batch, row, Results(row));
            }

            Write(writer, batch, row, Results(row));
        }

        string Place(int row) => $"{stream.LineNoun} {batch.Line(row)}";

        Span<double> Results(int row) => results.AsSpan(row * service.Width, service.Width);

        void Compute(int row, double[] room)
        {
            if (batch.Sparse is { } sparse)
            {
                service.ComputeSparse!(sparse.View(row, 1), Results(row));
            }
            else if (batch.IsServed(row))
            {
                service.Compute(batch.Features(row), Results(row));
            }
        }
    }

    private void Write(ResultWriter writer, RecordBatch batch, int row, ReadOnlySpan<double> results)
    {
        StartRow(writer, stream, numbersLines, batch, row);
        if (batch.IsServed(row))
        {
            service.Write(writer, results);
            Observer?.Invoke(batch, row, results);
        }
        else
        {
            writer.Blanks(service.Columns.Length);
        }

        if (CopiesLabel)
        {
            writer.Text(batch.Text(row, stream.Kept.Length));
        }

        writer.EndRow();
    }
}
