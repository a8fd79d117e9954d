using FlagTrick.Native;

namespace FlagTrick.Onnx;

/// <summary>Writes models as ONNX files that use standard operators only.</summary>
/// <remarks>
/// The input is <c>rows</c>: floats, batch by features. Every file has the outputs <c>coordinates</c>, <c>score</c> and
/// <c>outlier</c>. A row with a missing cell gives NaN, and is an outlier. A path is written whole or not at all.
/// </remarks>
public static class OnnxExport
{
    private const string Format = "ONNX";

    /// <summary>Exports a linear or a kernel model, or a detector. Two views also give a <c>prediction</c>.</summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx(this FlagModel model, string path) =>
        AtomicFile.Write(path, Build(model).Write);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx(this FlagModel model, Stream stream) =>
        Build(model).Write(stream ?? throw new ArgumentNullException(nameof(stream)));

    /// <summary>
    /// Exports a classifier, with its <c>probabilities</c> and its <c>prediction</c>. That is an int64 if every label
    /// is a whole number, and otherwise a string.
    /// </summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx<TLabel>(this FlagClassifier<TLabel> classifier, string path)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => AtomicFile.Write(path, Build(classifier).Write);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx<TLabel>(this FlagClassifier<TLabel> classifier, Stream stream)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        Build(classifier).Write(stream ?? throw new ArgumentNullException(nameof(stream)));

    /// <summary>Exports a regressor, with its <c>prediction</c>.</summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx(this FlagRegressor regressor, string path) =>
        AtomicFile.Write(path, Build(regressor).Write);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx(this FlagRegressor regressor, Stream stream) =>
        Build(regressor).Write(stream ?? throw new ArgumentNullException(nameof(stream)));

    private static OnnxFile Build(FlagModel model) =>
        GraphWriter.Translate(new ServingGraph(Require.NotNull(model), Format));

    private static OnnxFile Build(FlagRegressor regressor) =>
        GraphWriter.Translate(Require.NotNull(regressor).Describe(Format));

    private static OnnxFile Build<TLabel>(FlagClassifier<TLabel> classifier)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        GraphWriter.Translate(Require.NotNull(classifier).Describe(Format));
}
