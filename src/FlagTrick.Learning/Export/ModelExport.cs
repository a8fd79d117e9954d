namespace FlagTrick;

/// <summary>A model on its way to a host without FlagTrick: as a C header, or with FlagTrick.Onnx as ONNX.</summary>
/// <example>
/// <code>
/// ModelExport export = ModelExport.Of(OutlierDetector.Fit(rows));
/// export.ExportC("detector.h");   // has detector_score(const float *row, float *score)
/// bool floatsSuffice = export.Warnings.Count == 0;
/// </code>
/// </example>
public sealed class ModelExport
{
    private readonly FlagModel model;
    private readonly Func<string, ServingGraph> describe;

    private ModelExport(FlagModel model, Func<string, ServingGraph> describe, bool doubleRows)
    {
        (this.model, this.describe, DoubleRows) = (model, describe, doubleRows);
        Warnings = doubleRows ? [] : [.. FloatRounding.Warnings(model)];
    }

    /// <summary>Names the features that floats are too coarse for. The exported file holds these too.</summary>
    public IReadOnlyList<FlagMessage> Warnings { get; }

    internal bool DoubleRows { get; }

    /// <summary>Prepares a model's coordinates, score and other outputs.</summary>
    /// <param name="model">The model.</param>
    /// <param name="doubleRows">Whether rows and results are doubles, and not floats.</param>
    public static ModelExport Of(FlagModel model, bool doubleRows = false) =>
        new(Require.NotNull(model), format => new(model, format), doubleRows);

    /// <summary>The same for a regressor, with its prediction.</summary>
    public static ModelExport Of(FlagRegressor regressor, bool doubleRows = false) =>
        new(Require.NotNull(regressor).Model, regressor.Describe, doubleRows);

    /// <summary>The same for a classifier, with its probabilities and its prediction.</summary>
    public static ModelExport Of<TLabel>(FlagClassifier<TLabel> classifier, bool doubleRows = false)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        new(Require.NotNull(classifier).Model, classifier.Describe, doubleRows);

    /// <summary>Writes one C99 header, whole or not at all. Its functions are named after the file.</summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public void ExportC(string path) =>
        AtomicFile.Write(path, Translate(Path.GetFileNameWithoutExtension(Require.NotNull(path))).Write);

    /// <summary>Writes that header to a stream, which stays open. Its functions start with the name.</summary>
    public void ExportC(Stream stream, string name) => Translate(Require.NotNull(name)).Write(Require.NotNull(stream));

    internal ServingGraph Describe(string format) => describe(format);

    private CHeader Translate(string name)
    {
        var header = new CHeader(name, DoubleRows, model, Warnings);
        if (!model.Contents.Outputs.Any(output => output.TryWriteStateful(header)))
        {
            CFunction.WriteAll(Describe("C"), header);
        }

        return header;
    }
}
