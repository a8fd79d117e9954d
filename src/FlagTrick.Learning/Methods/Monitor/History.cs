using System.Numerics;

namespace FlagTrick;

/// <summary>
/// A copy of a monitor's history, one stream after another and padded to whole vectors. It is cut into contiguous
/// folds, since neighbouring rows are alike and shuffled folds would leak. It borrows from the caller's arena scope.
/// </summary>
internal sealed class History
{
    /// <summary>Each fold must outlast the monitor's averages.</summary>
    public const int FewestRows = 100;

    private const int Folds = Stretch.Folds;

    /// <summary>A faulty stretch lasts at least two windows, and this share of the history.</summary>
    private const double LeastFault = 0.01;

    /// <summary>At most this share of a history is cut as faulty. More than that is how its machine behaves.</summary>
    private const double MostFaults = 0.1;

    /// <summary>Each stream's first row.</summary>
    private readonly int[] starts;

    public History(Samples samples, Arena arena)
    {
        Features = samples.Features;
        Require.Finite(samples.Rows, nameof(samples), allowMissing: true);
        int[] order = Order(samples, out starts);
        SampledRows = order.Length < samples.Count ? order.Length : null;
        Cells = arena.TakePadded(order.Length, LaneTable.Blocks(Features) * Vector<double>.Count);
        Present = arena.Take(1, order.Length);
        for (int row = 0; row < order.Length; row++)
        {
            Cutoff.Check(Features);
            Span<double> cells = Cells[row];
            cells[Features..].Clear();
            samples.Rows.Data.CopyRow(order[row], cells[..Features]);
            Present[0, row] = double.IsNaN(cells[0]) && TensorPrimitives.IsNaNAll<double>(cells[..Features]) ? 0 : 1;
        }

        if (Count < FewestRows)
        {
            throw Require.Error(
                nameof(samples),
                $"{nameof(samples)} has {Count} rows with a value, but a monitor needs at least {FewestRows}, and keeps to its false-alarm rate from about 1,000."
            );
        }

        Stretches = Cut();
    }

    public int Features { get; }

    /// <summary>The rows. NaN is a cell that is missing, or that the fit has set aside.</summary>
    public Matrix Cells { get; }

    /// <summary>One row: 1 for each row that has a value, and otherwise 0.</summary>
    public Matrix Present { get; }

    /// <summary>The rows that have a value.</summary>
    public int Count => Present[0].Count(1.0);

    public int Streams => starts.Length;

    public Stretch[] Stretches { get; private set; }

    /// <summary>The latest rows that stand for a longer history, if it was longer.</summary>
    public int? SampledRows { get; }

    /// <summary>The rows that <see cref="TryCutFaults"/> has removed.</summary>
    public int CutRows { get; private set; }

    /// <summary>The first row of a fold, and its number of rows.</summary>
    public (int First, int Count) Fold(int fold)
    {
        int first = Array.Find(Stretches, stretch => stretch.Fold == fold).Start;
        return (first, Array.FindLast(Stretches, stretch => stretch.Fold == fold).End - first);
    }

    /// <summary>Makes long runs of suspect rows missing, with a margin. Returns whether it removed any.</summary>
    public bool TryCutFaults(bool[] isSuspect)
    {
        const int Margin = (int)MonitorSteps.Window;
        bool[] isCut = Recycler.Scratch<bool>(isSuspect.Length);
        int least = Math.Max(2 * Margin, (int)(LeastFault * isSuspect.Length));
        for (int row = 0, run = 0; row <= isSuspect.Length; row++)
        {
            bool continues = row < isSuspect.Length && isSuspect[row];
            if (!continues && run >= least)
            {
                isCut.AsSpan(Math.Max(row - run - Margin, 0)..Math.Min(row + Margin, isCut.Length)).Fill(true);
            }

            run = continues ? run + 1 : 0;
        }

        int count = isCut.AsSpan().Count(true);
        if (count == 0 || count > MostFaults * isCut.Length || Count - count < FewestRows)
        {
            return false;
        }

        foreach (int row in Enumerable.Range(0, isCut.Length).Where(row => isCut[row]))
        {
            Cells[row][..Features].Fill(double.NaN);
            Present[0, row] = 0;
        }

        (CutRows, Stretches) = (count, Cut());
        return true;
    }

    // The rows of each label together, in their order. Of a very long history, each stream gives its latest rows.
    private static int[] Order(Samples samples, out int[] starts)
    {
        int[] labels = samples.Labels.ToArray();
        Require.Length(labels.Length == 0 ? samples.Count : labels.Length, samples.Count, nameof(
            samples.Labels), "one for each row");
        int[][] streams = labels.Length == 0
            ? [Sampler.All(samples.Count)]
            : [.. Enumerable.Range(0, labels.Length).GroupBy(row => labels[row], (_, rows) => rows.ToArray())];
        double share = (double)SampleSizes.History(samples.Features) / Math.Max(samples.Count, 1);
        streams =
            share >= 1 ? streams : Array.ConvertAll(streams, rows => rows[^(int)Math.Ceiling(share * rows.Length)..]);
        starts = new int[streams.Length];
        for (int stream = 1; stream < streams.Length; stream++)
        {
            starts[stream] = starts[stream - 1] + streams[stream - 1].Length;
        }

        return streams is [var only] ? only : [.. streams.SelectMany(rows => rows)];
    }

    // The folds hold equally many of the rows that have a value.
    private Stretch[] Cut()
    {
        List<Stretch> stretches = [];
        Span<double> present = Present[0];
        (long count, int start, int fold, int stream, long seen) = (Count, 0, 0, 0, 0);
        for (int row = 1; row <= present.Length; row++)
        {
            seen += (long)present[row - 1];
            bool endsFold = fold < Folds - 1 && seen * Folds >= (fold + 1) * count;
            bool endsStream = row == (stream + 1 < starts.Length ? starts[stream + 1] : present.Length);
            if (endsFold || endsStream)
            {
                stretches.Add(new(start, row, fold, starts[stream]));
                (start, fold, stream) = (row, fold + (endsFold ? 1 : 0), stream + (endsStream ? 1 : 0));
            }
        }

        return [.. stretches];
    }
}
