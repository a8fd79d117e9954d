using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Serving;

/// <summary>Serves each batch of a stream, and writes the results beside the cells that identify their rows.</summary>
internal sealed class Server(RecordStream stream, Service service, bool numbersLines)
{
    public int Threads { get; init; } = 1;

    public CancellationToken Cancellation { get; init; }

    private bool CopiesLabel => service.CopiesLabel && stream.Label is not null;

    /// <summary>The results keep their names, so a copied column gives way if it has one of them.</summary>
    public ResultColumn[] Columns()
    {
        ResultColumn[] line = numbersLines ? [new("line", ResultKind.Whole)] : [];
        ResultColumn[] results = CopiesLabel
            ? [.. service.Columns, new(stream.Label!.Name, ResultKind.Text)]
            : service.Columns;
        HashSet<string> taken = [.. line.Concat(results).Select(column => column.Name)];
        return [.. line, .. stream.Kept.Select(column => new ResultColumn(Free(column.Name), ResultKind.Text)),
            .. results];

        string Free(string name) => taken.Add(name) ? name : Free($"input_{name}");
    }

    public void Run(ResultWriter writer)
    {
        RecordBatch batch = stream.CreateBatch(service.Width);
        double[] results = new double[batch.Capacity * service.Width];
        stream.Run(batch, () =>
        {
            RowWorkers.Run(
                batch.Count, Threads, 0, Compute, row => $"{stream.LineNoun} {batch.Line(row)}", Cancellation);
            for (int row = 0; row < batch.Count; row++)
            {
                Write(writer, batch, row, Results(row));
            }

            writer.Flush();
        });

        Span<double> Results(int row) => results.AsSpan(row * service.Width, service.Width);

        void Compute(int row, double[] room)
        {
            if (batch.IsServed(row))
            {
                service.Compute(batch.Features(row), Results(row));
            }
        }
    }

    private void Write(ResultWriter writer, RecordBatch batch, int row, ReadOnlySpan<double> results)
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

        if (batch.IsServed(row))
        {
            service.Write(writer, results);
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
