using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A multilevel regressor. It is immutable and safe to share between threads, and predicting allocates nothing.
/// </summary>
/// <remarks>It stores the embedded training rows.</remarks>
/// <example>
/// <code>
/// FlagRegressor regressor = FlagRegressor.Fit(rows, targets);
/// double estimate = regressor.Predict(row);
/// </code>
/// </example>
public sealed class FlagRegressor
{
    internal const string Kind = "regressor";

    private FlagRegressor(Ensemble ensemble) => Ensemble = ensemble;

    /// <summary>The flag.</summary>
    public FlagModel Model => Ensemble.Model;

    /// <summary>
    /// Each dimension's importance: first the weight of the mean, then one for each level. They sum to 1.
    /// </summary>
    public ReadOnlySpan<double> Weights => Ensemble.Weights;

    internal Ensemble Ensemble { get; }

    /// <summary>
    /// Fits a flag, a regressor on each level, and the weights of least held-out squared error. By default the
    /// flag follows the gradients of a kernel fit, so it sees curved dependence too. With LDA it separates slices of
    /// the target, as in Li's sliced inverse regression (1991).
    /// </summary>
    /// <param name="samples">Rows in memory, and their weights.</param>
    /// <param name="targets">A value for each row.</param>
    /// <param name="dimensions">The levels. Empty gives 1, 2, 5, 10, as far as they fit.</param>
    /// <param name="options">Everything else.</param>
    public static FlagRegressor Fit(
        Samples samples,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null)
    {
        long started = Stopwatch.GetTimestamp();
        samples.RequireInMemory("A regressor");
        Require.Length(targets.Length, samples.Count, nameof(targets), "one for each row");
        Require.Finite(targets);
        return new(
            PredictorFit.Run(samples, classes: 0, targets, dimensions, options ?? PredictorOptions.Default, started));
    }

    /// <inheritdoc cref="Fit(Samples, ReadOnlySpan{double}, ReadOnlySpan{int}, PredictorOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static FlagRegressor Fit(
        Samples samples,
        ReadOnlySpan<float> targets,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null) =>
        Fit(samples, Widened.Copy(targets), dimensions, options);

    /// <inheritdoc cref="Fit(Samples, ReadOnlySpan{double}, ReadOnlySpan{int}, PredictorOptions?)"/>
    [OverloadResolutionPriority(-2)]
    public static FlagRegressor Fit(
        Samples samples,
        IEnumerable<double> targets,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null) =>
        Fit(samples, Lists.Copy(targets), dimensions, options);

    /// <inheritdoc cref="Fit(Samples, ReadOnlySpan{double}, ReadOnlySpan{int}, PredictorOptions?)"/>
    [OverloadResolutionPriority(-3)]
    public static FlagRegressor Fit(
        Samples samples,
        IEnumerable<float> targets,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null) =>
        Fit(samples, Lists.Copy(targets), dimensions, options);

    /// <summary>Opens a regressor's file.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, not a regressor, or of a newer format.</exception>
    public static FlagRegressor Load(string path) => ModelReader.Open(path, Read);

    /// <inheritdoc cref="Load(string)"/>
    public static FlagRegressor Load(Stream stream) => ModelReader.Open(stream, Read);

    /// <summary>Reads the file from a stream that may allow only asynchronous calls.</summary>
    public static Task<FlagRegressor> LoadAsync(Stream stream, CancellationToken cancellation = default) =>
        ModelStreams.ReadAsync(stream, Load, cancellation);

    /// <summary>The estimate for a row.</summary>
    public double Predict(ReadOnlySpan<double> row)
    {
        double estimate = 0;
        Ensemble.Predict(row, new Span<double>(ref estimate));
        return estimate;
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public float Predict(ReadOnlySpan<float> row)
    {
        double estimate = 0;
        Ensemble.Predict(row, new Span<double>(ref estimate));
        return (float)estimate;
    }

    /// <summary>Writes the estimate for each row.</summary>
    public void Predict(MatrixView rows, Span<double> estimates) =>
        Batch.Run(Ensemble, rows, estimates, 1, static (ensemble, row, result) => ensemble.Predict(row, result));

    /// <inheritdoc cref="Predict(MatrixView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Predict(MatrixView rows, Span<float> estimates) =>
        Batch.Run(this, rows, estimates, 1, static (regressor, row, result) => result[0] = regressor.Predict(row));

    /// <summary>The estimate for each row.</summary>
    [OverloadResolutionPriority(-1)]
    public double[] Predict(MatrixView rows)
    {
        double[] estimates = new double[rows.Rows];
        Predict(rows, estimates);
        return estimates;
    }

    /// <inheritdoc cref="FlagModel.Save(string)"/>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <inheritdoc cref="FlagModel.Save(Stream)"/>
    public void Save(Stream stream) => EnsembleFormat.Save(Ensemble, stream, Kind);

    internal static FlagRegressor Read(ModelReader reader)
    {
        reader.RequireKind(Kind);
        return new(EnsembleFormat.Read(reader, classes: 0));
    }

    internal ServingGraph Describe(string format)
    {
        var graph = new ServingGraph(Model, format);
        graph.Add("prediction", OutputKind.Number, Ensemble.Describe(graph));
        return graph;
    }
}
