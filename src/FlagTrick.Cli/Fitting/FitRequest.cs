using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>What to fit. No dimensions mean the library's default, unless the data is to choose them.</summary>
internal sealed record FitRequest(Method Method, int[] Dimensions, FitOptions Options)
{
    /// <summary>The most values to copy from a table with holes, to choose its signature.</summary>
    private const int MaxFilledValues = 1 << 24;

    public bool ChoosesSignature { get; init; }

    /// <summary>How a classifier on this flag votes.</summary>
    public PredictorOptions Voting { get; init; } = new();

    public bool Classifies(bool hasLabels) => hasLabels && Method is Method.Lda or Method.Kernel;

    /// <summary>The request for one level alone.</summary>
    public FitRequest Alone(int dimension) =>
        this with { Dimensions = [dimension], Options = Options with { LevelWeights = null } };

    /// <summary>Checks the request against the data, and chooses the signature if that was asked for.</summary>
    public FitRequest Settle(Dataset data)
    {
        RequireRoom(data);
        Table table = data.Table;
        FitRequest named = this with
        {
            Options = Options with { FeatureNames = table.HasHeader ? table.FeatureNames : null },
        };
        return !ChoosesSignature ? named : named with { Dimensions = Choose(data), ChoosesSignature = false };
    }

    /// <summary>Refuses a table that is too small for the signature, in the terms of the table.</summary>
    public void RequireRoom(Dataset data)
    {
        int rows = data.Table.RowCount;
        (int space, string noun) = Method switch
        {
            Method.Kernel when Options.Landmarks < rows => (Options.Landmarks.Value, "landmark"),
            Method.Kernel or Method.Cluster => (rows, "row"),
            _ => (data.Table.FeatureNames.Length, "feature"),
        };
        if (space < 2)
        {
            throw data.Error($"has {Wording.Count(space, noun)}, but {EnumNames.Of(Method)} needs at least 2.");
        }

        if (Dimensions is [.., int last] && last >= space)
        {
            throw data.Error($"--signature reaches {last}, but must stay below the number of {noun}s, {space}.");
        }
    }

    public int[] ChooseForClassifier(Samples samples, int[] classNumbers) => SignatureChoice.ForClassifier<int>(
        samples, classNumbers, options: Voting with { Method = Method, Fit = Options });

    // The spectrum needs whole rows, so evenly spaced ones are copied with each hole at its column's mean.
    private static MatrixView FillWithMeans(Table table)
    {
        int features = table.FeatureNames.Length;
        int rows = Math.Min(table.RowCount, MaxFilledValues / features);
        double[] filled = new double[rows * features];
        double[] cells = new double[rows];
        for (int column = 0; column < features; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                cells[row] = table[(int)((long)row * table.RowCount / rows), column];
            }

            double mean = cells.Where(double.IsFinite).DefaultIfEmpty().Average();
            for (int row = 0; row < rows; row++)
            {
                filled[(row * features) + column] = double.IsNaN(cells[row]) ? mean : cells[row];
            }
        }

        return new MatrixView(filled, rows, features);
    }

    private int[] Choose(Dataset data) => Classifies(data.HasLabels)
        ? ChooseForClassifier(data.Table.View(), data.ClassNumbers)
        : SignatureChoice.FromRows(
            Method == Method.Complete ? FillWithMeans(data.Table) : data.Table.View(), options: Options);
}
