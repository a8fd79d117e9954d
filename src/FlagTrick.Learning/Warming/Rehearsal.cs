namespace FlagTrick;

/// <summary>A made-up table of one shape, and the calls that a service would make on it.</summary>
internal sealed class Rehearsal
{
    /// <summary>This many of the first shapes are small enough to repeat.</summary>
    public const int QuickShapes = 2;

    private const int Classes = 3, Directions = 12, ServedRows = 32;

    /// <summary>The most rows for methods that compare every pair of rows.</summary>
    private const int PairedRows = 120;

    private static readonly TimeSpan Ample = TimeSpan.FromMinutes(1);

    private readonly int count, features;
    private readonly int[] dimensions, labels;
    private readonly double[] values;
    private readonly float[] singles;
    private readonly FitOptions? options;
    private readonly bool isSingle;

    // Rows that vary along a few directions, around their class's mean, with a little noise.
    private Rehearsal(int count, int features, int[] dimensions, bool isSingle, FitOptions? options = null)
    {
        (this.count, this.features, this.dimensions, this.isSingle) = (count, features, dimensions, isSingle);
        this.options = options;
        (values, singles) = (new double[count * features], new float[count * features]);
        labels = [.. Enumerable.Range(0, count).Select(row => row % Classes)];
        var random = new SplitMix(count);
        double[] axes = new double[Directions * features], amounts = new double[Directions];
        random.FillUniform(axes);
        random.FillUniform(values);
        for (int row = 0; row < count; row++)
        {
            random.FillUniform(amounts);
            amounts[labels[row]] += 2;
            for (int axis = 0; axis < Directions; axis++)
            {
                Vectors.AddScaled(
                    values.AsSpan(row * features, features),
                    amounts[axis] * Directions / (axis + Directions / 4.0),
                    axes.AsSpan(axis * features, features));
            }
        }

        Vectors.Convert<double, float>(values, singles);
    }

    /// <summary>Small and large, tall and wide, so that the scatter is both formed and left implicit.</summary>
    public static Rehearsal[] Shapes() =>
    [
        new(1000, 20, [], isSingle: false),
        new(200, 13, [1, 2], isSingle: true, new() { Scale = Scaling.Standard, Solve = new() { TimeLimit = Ample } }),
        new(60, 200, [], isSingle: false),
        new(2400, 300, [1, 2], isSingle: false),
        new(5400, 100, [8, 50], isSingle: true, new() { Workspace = new() { Threads = 2 } }),
        new(2400, 300, [1, 2], isSingle: true),
    ];

    /// <summary>Fits, serves, saves and loads.</summary>
    public void Run(FlagMethod method)
    {
        bool isLinear = method.Has(MethodTraits.LiesNearRows) || method.FitsFromMoments;
        if ((!isLinear && count * features > 1 << 16) || count < method.FewestRows)
        {
            return;
        }

        using var file = new MemoryStream();
        int rows = isLinear ? count : Math.Min(count, PairedRows);
        method.Rehearse(Rows(rows), labels.AsSpan(0, rows), dimensions, options).Save(file);
        file.Position = 0;
        var model = FlagModel.Load(file);
        int width = model.Signature.Dimension;
        (double[] results, float[] singleResults) = (new double[ServedRows * width], new float[ServedRows * width]);
        for (int row = 0; row < ServedRows; row++)
        {
            results[0] = model.Score(values.AsSpan(row * features, features));
            singleResults[0] = model.Score(singles.AsSpan(row * features, features));
            model.Transform(values.AsSpan(row * features, features), results.AsSpan(0, width));
            model.Transform(singles.AsSpan(row * features, features), singleResults.AsSpan(0, width));
        }

        model.Transform(Rows(ServedRows), results);
        model.Transform(Rows(ServedRows), singleResults);
        model.Score(Rows(ServedRows), results.AsSpan(0, ServedRows));
        model.Score(Rows(ServedRows), singleResults.AsSpan(0, ServedRows));
    }

    /// <summary>Fits and asks the predictor that goes with a method, if one does.</summary>
    public void Predict(FlagMethod method)
    {
        const int Trained = 2 * PairedRows;
        using var file = new MemoryStream();
        if (method.Has(MethodTraits.PredictsValues))
        {
            FlagRegressor.Fit(Rows(Trained), values.AsSpan(0, Trained)).Save(file);
            file.Position = 0;
            FlagRegressor.Load(file).Predict(values.AsSpan(0, features));
        }
        else if (method.Has(MethodTraits.NeedsLabels))
        {
            FlagClassifier.Fit<int>(Rows(Trained), labels.AsSpan(0, Trained)).Save(file);
            file.Position = 0;
            FlagClassifier.Load<int>(file).Predict(values.AsSpan(0, features));
        }
    }

    private MatrixView Rows(int rows) => isSingle ? new(singles, rows, features) : new(values, rows, features);
}
