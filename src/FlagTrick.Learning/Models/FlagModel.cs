namespace FlagTrick;

/// <summary>A fitted flag with its own centring and scaling. Immutable, and safe to share between threads.</summary>
/// <remarks>
/// Serving a row takes no lock and allocates nothing, except that a thread's first call with over 256 values makes a
/// buffer that the thread then keeps. A row that is not finite is an <see cref="ArgumentException"/>, unless the cell
/// is NaN and the model <see cref="AcceptsMissing"/>. A destination may be the row itself.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = NestedPca.Fit(rows, [1, 2, 5]);
/// Span&lt;double&gt; coordinates = stackalloc double[5];
/// model.Transform(row, coordinates);
/// model.Transform(row, coordinates[..2]);   // exactly the first two of them
/// model.Save("pca.flag");
/// </code>
/// </example>
public sealed partial class FlagModel
{
    private readonly RowScore score;
    private readonly InputSteps? steps;

    internal FlagModel(ModelContents contents)
    {
        Contents = contents;
        Embedding = contents.Embedding;
        Features = Embedding.Preprocessing.Features;
        Threshold = contents.Threshold;
        (score, steps) = (contents.Score, contents.Steps);
    }

    /// <summary>How the flag was found.</summary>
    public Method Method => Contents.Method;

    /// <summary>The levels. For cluster and kernel models, its features are the stored rows.</summary>
    public Signature Signature => Embedding.Signature;

    /// <summary>The length of a row.</summary>
    public int Features { get; }

    /// <summary>The features' names, or none if the fit was given none.</summary>
    public IReadOnlyList<string> FeatureNames => Contents.FeatureNames;

    /// <summary>What is subtracted from each feature.</summary>
    public ReadOnlySpan<double> Center => Embedding.Preprocessing.Center;

    /// <summary>What each centred feature is divided by, before any whitening.</summary>
    public ReadOnlySpan<double> Scale => Embedding.Preprocessing.Scale;

    /// <summary>The flag: consecutive orthonormal vectors, in the space of the scaled and whitened rows.</summary>
    public ReadOnlySpan<double> Basis => Embedding.Basis;

    /// <summary>
    /// The basis with scaling and whitening folded in, so that a coordinate is a component's product with
    /// row - center. Empty for cluster and kernel models, which are not linear.
    /// </summary>
    public ReadOnlySpan<double> Components => Embedding.Components;

    /// <summary>For each level, the share of the preprocessed training rows' squared length that lies in it.</summary>
    public ReadOnlySpan<double> ExplainedVariance => Contents.ExplainedVariance;

    /// <summary>
    /// The columns of a record, and how they become a row. If the fit was given none, they follow from the
    /// <see cref="FeatureNames"/>.
    /// </summary>
    public RecordEncoder Encoder => field ??= Contents.Encoder ?? RecordEncoder.FromNames(FeatureNames, Features, []);

    /// <summary>How the solve ended.</summary>
    public SolveResult Result => Contents.Result;

    /// <summary>What to know about the fit, such as an option that it ignored. The model's file keeps them.</summary>
    public IReadOnlyList<FitWarning> Warnings => Contents.Warnings;

    /// <summary>
    /// What the data decided about the fit, by name: the <c>algorithm</c> where a method has several, or a count such
    /// as <c>fittedRows</c> where a sample stood in for all the rows. Later versions may add names.
    /// </summary>
    public IReadOnlyDictionary<string, string> Choices => Contents.Choices;

    /// <summary>Whether a NaN in a row to transform or score is a missing cell, instead of an error.</summary>
    public bool AcceptsMissing => Embedding.AcceptsMissing || steps?.FillsHoles == true;

    /// <summary>Whether <see cref="Impute(ReadOnlySpan{double}, Span{double})"/> is supported.</summary>
    public bool CanImpute => Embedding is { IsLinear: true, Preprocessing.Whitens: false };

    /// <summary>A row is an outlier when its score is above this. See <see cref="FitOptions.Contamination"/>.</summary>
    public double Threshold { get; }

    internal ModelContents Contents { get; }

    internal Embedding Embedding { get; }

    private Embedding Linear => Embedding.IsLinear
        ? Embedding
        : throw Require.Unsupported($"A {Method} model is not linear, so it has no way back to the features.");

    /// <summary>Opens a model file, or the flag inside a classifier's or a regressor's file.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is damaged, truncated, not a model, or of a newer format.
    /// </exception>
    public static FlagModel Load(string path) => ModelReader.Open(path, FlagModelFormat.Read);

    /// <inheritdoc cref="Load(string)"/>
    public static FlagModel Load(Stream stream) => ModelReader.Open(stream, FlagModelFormat.Read);

    /// <summary>Reads the file from a stream that may allow only asynchronous calls.</summary>
    public static Task<FlagModel> LoadAsync(Stream stream, CancellationToken cancellation = default) =>
        ModelStreams.ReadAsync(stream, Load, cancellation);

    /// <summary>Saves the model atomically: after a failure or a crash, the path holds what it held before.</summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the model file to a stream, which stays open.</summary>
    public void Save(Stream stream) => ModelWriter.Write(stream, "flag", writer => FlagModelFormat.Write(this, writer));

    /// <summary>The same model with another outlier threshold.</summary>
    public FlagModel WithThreshold(double threshold)
    {
        Require.NotNegative(threshold);
        return new(Contents with { Threshold = threshold });
    }

    /// <summary>The same model with names for its features, such as a tracker's model lacks.</summary>
    public FlagModel WithFeatureNames(IReadOnlyList<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        RequireRow(names.Count, nameof(names));
        return names.Any(name => name is null)
            ? throw Require.Error(nameof(names), $"{nameof(names)} holds a null.")
            : new(Contents with { FeatureNames = [.. names], Encoder = Contents.Encoder?.Renamed(names) });
    }

    /// <summary>The same model, whose fills may leave the range that each feature had in training.</summary>
    public FlagModel WithUnboundedFills() =>
        Contents.Filler?.WithoutLimits() is { } filler ? new(Contents.WithFiller(filler) with { FillRange = null })
        : Contents.FillRange is null ? this
        : new(Contents with { FillRange = null });

    /// <summary>
    /// Writes a row's leading coordinates. A shorter result is always an exact prefix of a longer one.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="coordinates">Its length, from 1 to the signature's last dimension, chooses how many.</param>
    public void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        RequireShapes(row.Length, coordinates.Length);
        if (steps is null)
        {
            Embedding.Transform(row, coordinates);
        }
        else
        {
            TransformStepped(row, coordinates);
        }
    }

    /// <inheritdoc cref="Transform(ReadOnlySpan{double}, Span{double})"/>
    public void Transform(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        RequireShapes(row.Length, coordinates.Length);
        if (steps is null)
        {
            Embedding.Transform(row, coordinates);
        }
        else
        {
            Widened.Run(this, row, coordinates, static (model, wide, results) => model.TransformStepped(wide, results));
        }
    }

    /// <summary>
    /// How unusual a row is. For an <see cref="OutlierDetector"/> an ordinary row scores about 1. For other models it
    /// is |y - Py|, the preprocessed row's distance from its reweighted projection.
    /// </summary>
    public double Score(ReadOnlySpan<double> row)
    {
        RequireRow(row.Length);
        return steps is null ? score.Score(row) : ScoreStepped(row);
    }

    /// <inheritdoc cref="Score(ReadOnlySpan{double})"/>
    public float Score(ReadOnlySpan<float> row)
    {
        RequireRow(row.Length);
        return steps is null ? score.Score(row) : ScoreStepped(row);
    }

    /// <summary>
    /// Writes the row that has these leading coordinates, in the features' own units. Linear models only.
    /// </summary>
    public void Reconstruct(ReadOnlySpan<double> coordinates, Span<double> row)
    {
        RequireShapes(row.Length, coordinates.Length);
        Require.Finite(coordinates);
        Linear.Reconstruct(coordinates, reweight: false, row);
        steps?.Undo(row);
    }

    /// <inheritdoc cref="Reconstruct(ReadOnlySpan{double}, Span{double})"/>
    public void Reconstruct(ReadOnlySpan<float> coordinates, Span<float> row)
    {
        RequireShapes(row.Length, coordinates.Length);
        if (!float.IsFinite(TensorPrimitives.MaxMagnitude(coordinates)))
        {
            throw Require.Error(
                nameof(coordinates),
                $"coordinates holds {TensorPrimitives.MaxMagnitude(coordinates)}; every value must be finite.");
        }

        Linear.Reconstruct(coordinates, reweight: false, row);
        steps?.Undo(row);
    }

    /// <summary>
    /// Writes the reweighted projection: the weighted mean of the levels' reconstructions. Linear models only.
    /// </summary>
    public void Project(ReadOnlySpan<double> row, Span<double> projection)
    {
        RequireRow(projection.Length, nameof(projection));
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Signature.Dimension);
        Span<double> coordinates = scratch.Take(Signature.Dimension);
        Transform(row, coordinates);
        Linear.Reconstruct(coordinates, reweight: true, projection);
        steps?.Undo(projection);
    }

    /// <inheritdoc cref="Project(ReadOnlySpan{double}, Span{double})"/>
    public void Project(ReadOnlySpan<float> row, Span<float> projection)
    {
        RequireRow(projection.Length, nameof(projection));
        using var scratch = new Scratch<float>(stackalloc float[Scratch<float>.StackLength], Signature.Dimension);
        Span<float> coordinates = scratch.Take(Signature.Dimension);
        Transform(row, coordinates);
        Linear.Reconstruct(coordinates, reweight: true, projection);
        steps?.Undo(projection);
    }

    /// <summary>
    /// Says why a row scores as it does: writes each feature's share of the score. The shares sum to 1, or are all 0
    /// for a score of 0. Linear models only.
    /// </summary>
    public void Explain(ReadOnlySpan<double> row, Span<double> shares)
    {
        using SteppedRow input = Admit(row);
        RequireRow(shares.Length, nameof(shares));
        score.Explain(input.Cells, shares);
    }

    /// <summary>
    /// Copies a row with each NaN replaced by its likeliest value, given the other cells. Linear models without
    /// whitening only.
    /// </summary>
    public void Impute(ReadOnlySpan<double> row, Span<double> filled)
    {
        RequireRow(row.Length);
        RequireRow(filled.Length, nameof(filled));
        if (steps is null)
        {
            Fill(this, row, filled);
        }
        else
        {
            steps.Edit(this, row, filled, Fill);
        }

        static void Fill(FlagModel model, ReadOnlySpan<double> cells, Span<double> result) =>
            model.Linear.Impute(model.Contents.Filler!, model.Contents.FillRange, cells, result);
    }

    internal void RequireRow(int length, string name = "row") =>
        Require.Length(length, Features, name, "one for each of the model's features");

    /// <summary>Checks a row's length, and takes it through the input steps.</summary>
    internal SteppedRow Admit(ReadOnlySpan<double> row)
    {
        RequireRow(row.Length);
        return new(steps, row);
    }

    // These are separate methods, so that a model without steps does not pay for their try/finally.
    private void TransformStepped(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        using var input = new SteppedRow(steps, row);
        Embedding.Transform(input.Cells, coordinates);
    }

    private double ScoreStepped(ReadOnlySpan<double> row)
    {
        using var input = new SteppedRow(steps, row);
        return score.Score(input.Cells);
    }

    private float ScoreStepped(ReadOnlySpan<float> row) => (float)Math.Min(
        Widened.Run(this, row, default, static (model, wide, _) => model.ScoreStepped(wide)), float.MaxValue);

    private void RequireShapes(int rowLength, int dimension)
    {
        RequireRow(rowLength);
        Require.InRange(dimension, 1, Signature.Dimension, "The number of coordinates");
    }
}
