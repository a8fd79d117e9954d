namespace FlagTrick.Cli.Reading;

/// <summary>The line of each row, kept as evenly spaced runs so that a regular file needs only one entry.</summary>
internal sealed class SourceLines
{
    private static readonly Comparer<Run> ByFirstRow =
        Comparer<Run>.Create((left, right) => left.FirstRow.CompareTo(right.FirstRow));

    private readonly List<Run> runs = [];
    private int count;

    public long this[int row]
    {
        get
        {
            int index = runs.BinarySearch(new Run(0, row, 0), ByFirstRow);
            return runs[index >= 0 ? index : ~index - 1].LineOf(row);
        }
    }

    /// <summary>Numbers the rows from 1.</summary>
    public static SourceLines Counting(int rows)
    {
        var lines = new SourceLines { count = rows };
        lines.runs.Add(new Run(FirstLine: 1, FirstRow: 0, Step: 1));
        return lines;
    }

    public void Add(long line)
    {
        int row = count++;
        if (runs.Count > 0)
        {
            Run last = runs[^1];
            if (last.LineOf(row) == line)
            {
                return;
            }

            if (row == last.FirstRow + 1 && line - last.FirstLine <= int.MaxValue)
            {
                runs[^1] = last with { Step = (int)(line - last.FirstLine) };
                return;
            }
        }

        runs.Add(new Run(line, row, Step: 1));
    }

    private readonly record struct Run(long FirstLine, int FirstRow, int Step)
    {
        public long LineOf(int row) => FirstLine + ((long)(row - FirstRow) * Step);
    }
}
