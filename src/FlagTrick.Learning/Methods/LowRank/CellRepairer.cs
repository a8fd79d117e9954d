namespace FlagTrick;

/// <summary>Finds a row's corrupted cells by a fit in which they have little say, and refits to the others.</summary>
/// <param name="vectors">The flag's vectors that the training rows supported.</param>
/// <param name="width">The last level's; see <see cref="HuberRow"/>.</param>
/// <param name="limits">For each feature, how far from its fit a sound cell may lie.</param>
internal sealed class CellRepairer(double[] vectors, double width, double[] limits) : RowRepairer
{
    public const string Part = "cell-repair";

    private const string WidthName = "repairWidth", RankName = "repairRank", LimitsName = "repair_limits";

    /// <summary>A row far larger than the width is known only to about this share of its size.</summary>
    private const double Resolution = 1e-6;

    private const int MostSuspects = 3;

    public override double Flops => 40.0 * vectors.Length * (Dimension + 2);

    private int Dimension => vectors.Length / limits.Length;

    public static CellRepairer Read(ModelReader reader, StoredFlag flag)
    {
        double[] limits = reader.Array(LimitsName, flag.Signature.Features);
        double width = reader.Number(WidthName);
        ModelReader.Check(
            double.IsFinite(1 / width) && width > 0 && double.IsFinite(width) && !flag.Preprocessing.Whitens,
            "its width of repair is not positive, or it is whitened");
        return new(
            flag.Basis[..(reader.Integer(RankName, 1, flag.Signature.Dimension) * limits.Length)], width, limits);
    }

    /// <summary>Writes the fit of each cell of a centred and scaled row.</summary>
    public void Fit(ReadOnlySpan<double> point, Span<double> fit) => Fit(point, width, fit);

    public override void Judge(Span<double> point, Span<double> fit)
    {
        Fit(point, fit);
        Verdict verdict = Count(point, fit);
        if (2 * verdict.Corrupted >= verdict.Sound)
        {
            verdict = Reconsider(point, fit, verdict);
        }

        double least = Resolution * Vectors.MaxAbs(fit);
        for (int feature = 0; feature < point.Length; feature++)
        {
            bool isCorrupted = Math.Abs(point[feature] - fit[feature]) > Math.Max(limits[feature], least);
            point[feature] = isCorrupted ? double.NaN : point[feature];
        }

        // The corrupted cells biased the first fit, so refit without them. A Huber loss this wide is least squares.
        if (verdict.Corrupted > 0 && verdict.Sound > Dimension)
        {
            Fit(point, Math.Max(verdict.Widest, Vectors.MaxAbs(fit)) + width, fit);
        }
    }

    public override void Fill(Span<double> point)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], point.Length);
        Span<double> fit = scratch.Take(point.Length);
        Fit(point, fit);
        for (int feature = 0; feature < point.Length; feature++)
        {
            point[feature] = double.IsNaN(point[feature]) ? fit[feature] : point[feature];
        }
    }

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Number(WidthName, width);
        writer.Number(RankName, Dimension);
        writer.Array(LimitsName, limits);
    }

    private static int IndexOfLargest(ReadOnlySpan<double> cells)
    {
        int largest = 0;
        for (int cell = 1; cell < cells.Length; cell++)
        {
            largest = double.IsNaN(cells[largest]) || Math.Abs(cells[cell]) > Math.Abs(cells[largest]) ? cell : largest;
        }

        return largest;
    }

    private Verdict Count(ReadOnlySpan<double> point, ReadOnlySpan<double> fit)
    {
        (double least, double widest, int corrupted, int sound) = (Resolution * Vectors.MaxAbs(fit), 0, 0, 0);
        for (int feature = 0; feature < point.Length; feature++)
        {
            (double size, double limit) = (Math.Abs(point[feature] - fit[feature]), Math.Max(limits[feature], least));
            corrupted += size > limit ? 1 : 0;
            (sound, widest) = size <= limit ? (sound + 1, Math.Max(widest, size)) : (sound, widest);
        }

        return new(corrupted, sound, widest);
    }

    // A wrong cell in a feature that dominates the flag drags the fit along, and the sound cells get the blame. Such a
    // cell is large, so the largest are left out in turn, and the fit that blames the fewest cells is kept.
    private Verdict Reconsider(ReadOnlySpan<double> point, Span<double> fit, Verdict best)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], 2 * point.Length);
        Span<double> rest = scratch.Take(point.Length), trial = scratch.Take(point.Length);
        point.CopyTo(rest);
        for (int left = 1; left <= Math.Min(MostSuspects, best.Corrupted + best.Sound - Dimension - 1); left++)
        {
            rest[IndexOfLargest(rest)] = double.NaN;
            Fit(rest, trial);
            if (Count(point, trial) is var verdict && verdict.Corrupted < best.Corrupted)
            {
                best = verdict;
                trial.CopyTo(fit);
            }
        }

        return best;
    }

    private void Fit(ReadOnlySpan<double> point, double loss, Span<double> fit)
    {
        int room = checked((int)HuberRow.ScratchLength(point.Length, Dimension));
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Dimension + room);
        HuberRow.Fit(vectors, loss, point, scratch.Take(Dimension), fit, scratch.Take(room));
    }

    /// <summary>The counts of cells beyond and within their limits, and the largest residual within.</summary>
    private readonly record struct Verdict(int Corrupted, int Sound, double Widest);
}
