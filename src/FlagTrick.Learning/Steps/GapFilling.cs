namespace FlagTrick;

/// <summary>Fills each missing cell from the row's other cells, or if there are none, with its column's mean.</summary>
internal sealed class GapFilling(BlendedFiller filler) : InputStep
{
    public const string Part = "filled-gaps";

    private const string Prefix = "gaps";

    private static readonly int[] Levels = [1, 2, 5, 10, 20];

    public override bool FillsHoles => true;

    /// <summary>Learns from a sample of the rows, in which every column has a value.</summary>
    public static GapFilling Learn(RowSample sample, FitOptions options, Deadline deadline, Arena arena)
    {
        sample = sample.Partition(row => !TensorPrimitives.IsNaNAll<double>(sample.Rows[row]));
        int features = sample.Rows.Columns;
        if (features == 1 || sample.Count < 4)
        {
            return new(BlendedFiller.OfMeans(new ObservedCells(sample.Samples, arena).Means));
        }

        // Whole rows need only their principal axes, which take a hundredth of the time of a completion.
        bool hasGaps = TensorPrimitives.IsNaNAny<double>(sample.Rows.Span);
        Method method = hasGaps ? MatrixCompletion.Kind : NestedPca.Kind;
        var own = new FitOptions
        {
            Scale = Scaling.Standard,
            Workspace = options.Workspace,
            Solve = new()
            {
                Seed = options.Solve.Seed,
                TimeLimit = deadline.Remaining / 4,
                Cancellation = deadline.Cancellation,
            },
        };
        int most = Math.Min(features - 1, Math.Max(1, sample.Count / 4));
        most = hasGaps ? Math.Min(most, FlagMethod.UsualLevels[^1]) : most;
        int[] levels = [.. Levels.Select(level => Math.Min(level, most)).Distinct()];
        return new(BlendedFiller.Of(Fitter.Create(method, sample.Samples, levels, own).Fit(sample.Samples)));
    }

    public static GapFilling Read(ModelReader reader, int features) =>
        new(BlendedFiller.Read(reader, features, Prefix));

    public override void Apply(Span<double> row)
    {
        if (TensorPrimitives.IsNaNAny<double>(row))
        {
            filler.Fill(row);
        }
    }

    // An exported graph has no fills, and gives NaN for a row with gaps.
    public override Node Describe(Node row) => row;

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        filler.WriteArrays(writer, Prefix);
    }
}
