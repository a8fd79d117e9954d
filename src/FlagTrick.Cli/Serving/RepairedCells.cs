using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Serving;

/// <summary>Counts the cells that a repair changed, and lists them beside the cells that identify their rows.</summary>
internal sealed class RepairedCells(RecordStream stream)
{
    public long Count { get; private set; }

    public ResultColumn[] Columns
    {
        get
        {
            ResultKind kind = stream.IsSingle ? ResultKind.Single : ResultKind.Real;
            return Server.Columns(
                stream, numbersLines: true,
                [new("column", ResultKind.Text), new("value", kind), new("repaired", kind)]);
        }
    }

    public void Add(ResultWriter? writer, RecordBatch batch, int row, ReadOnlySpan<double> repaired)
    {
        ReadOnlySpan<double> given = batch.Features(row);
        for (int feature = 0; feature < given.Length; feature++)
        {
            Count += given[feature] == repaired[feature] ? 0 : 1;
            if (writer is null || given[feature] == repaired[feature])
            {
                continue;
            }

            Server.StartRow(writer, stream, numbersLines: true, batch, row);
            writer.Text(stream.FeatureNames[feature]);
            if (double.IsNaN(given[feature]))
            {
                writer.Blanks(1);
            }
            else
            {
                writer.Number(given[feature]);
            }

            writer.Number(repaired[feature]);
            writer.EndRow();
        }
    }
}
