namespace FlagTrick.Cli.Reading;

/// <summary>A cell of a format that tells numbers from text.</summary>
/// <param name="Number">Its value, or NaN if it is no number.</param>
/// <param name="Written">Its text, unless that is just the number.</param>
internal readonly record struct TypedCell(double Number, string? Written = null)
{
    public static TypedCell Empty => new(double.NaN, "");

    /// <summary>Why it is empty, if the file shows that.</summary>
    public string? Reason { get; init; }

    public string Text => Written ?? NumberSyntax.Format(Number);

    public static TypedCell Of(string text) =>
        new(double.NaN, Cell.Trim(text) is var trimmed && trimmed.Length < text.Length ? trimmed.ToString() : text);
}

/// <summary>A row of such cells. Those that it lacks at the end are empty.</summary>
internal sealed record TypedRow(long Line, TypedCell[] Cells)
{
    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Written is "");

    public TypedCell this[int position] => position < Cells.Length ? Cells[position] : TypedCell.Empty;
}

/// <summary>
/// The records of a format that is parsed row by row. The rows of the sample are held until their turn.
/// </summary>
internal abstract class TypedRecords(ReadContext context) : Records
{
    private readonly Queue<TypedRow> held = [];
    private TypedRow current = new(0, []);
    private bool hasEnded;
    private long spanned, present, fullest, widest, lastFilled;

    protected ReadContext Context => context;

    /// <summary>Whether the sample may go on without a long wait.</summary>
    protected virtual bool ArrivesSoon => true;

    public sealed override bool MoveNext()
    {
        if ((held.Count > 0 ? held.Dequeue() : Next()) is not { } row)
        {
            return false;
        }

        (current, Line, IsBlank) = (row, row.Line, row.IsBlank);
        if (!IsBlank)
        {
            Check(row);
        }

        return true;
    }

    public sealed override ReadOnlySpan<char> Text(int position) => current[position].Text;

    public sealed override string? WhyEmpty(int position) => current[position].Reason;

    protected sealed override double Number(int position) => current[position].Number;

    /// <summary>Returns null at the end.</summary>
    protected abstract TypedRow? ReadRow();

    /// <summary>Refuses a row that does not fit the layout.</summary>
    protected virtual void Check(TypedRow row)
    {
    }

    protected Sample ReadSample()
    {
        var sample = new Sample(SampleRows(), ',');

        // The sample of a very wide table is short. If its last row is nearly empty, the next ones may show at once
        // that the file is.
        while (held.Count < 100 && Limits.Emptiness * lastFilled < widest && ArrivesSoon && Next() is { } row)
        {
            held.Enqueue(row);
        }

        return sample;
    }

    /// <summary>Forgets the held rows up to a line, as they stand above the data.</summary>
    protected void SkipThrough(long line)
    {
        while (held.TryPeek(out TypedRow? row) && row.Line <= line)
        {
            held.Dequeue();
        }
    }

    private TypedRow? Next()
    {
        context.Options.Cancellation.ThrowIfCancellationRequested();
        TypedRow? row = hasEnded ? null : ReadRow();
        hasEnded = row is null;
        if (row?.Cells.Count(cell => cell.Written is not "") is > 0 and int filled)
        {
            // One full row must not excuse the others.
            (lastFilled, widest, fullest) = (filled, Math.Max(widest, row.Cells.Length), Math.Max(fullest, filled));
            (spanned, present) = (spanned + widest, present + filled);
            context.CheckEmptiness(spanned - fullest, present - fullest, "cells");
        }

        return row;
    }

    private IEnumerable<SampleRow> SampleRows()
    {
        bool hasNumbers = false;
        while ((!hasNumbers || ArrivesSoon) && Next() is { } row)
        {
            context.CheckSize(held.Count, held.Count * (double)IntPtr.Size * 8);
            held.Enqueue(row.IsBlank ? row with { Cells = [] } : row);
            if (!row.IsBlank)
            {
                var sampled = new SampleRow(row.Line, Array.ConvertAll(row.Cells, cell => cell.Text), context.Markers)
                {
                    IsTyped = Array.ConvertAll(row.Cells, cell => !double.IsNaN(cell.Number)),
                };
                hasNumbers |= sampled.HasNumber;
                yield return sampled;
            }
        }
    }
}
