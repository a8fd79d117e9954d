using FlagTrick.Native;

namespace FlagTrick.Onnx;

/// <summary>Writes models as ONNX files that use standard operators only.</summary>
/// <remarks>
/// The input is <c>rows</c>: floats, batch by features. Every file has the outputs <c>coordinates</c>, <c>score</c> and
/// <c>outlier</c>. A row with a missing cell gives NaN, and is an outlier. A path is written whole or not at all.
/// </remarks>
public static class OnnxExport
{
    /// <summary>Exports a linear or a kernel model, or a detector. Two views also give a <c>prediction</c>.</summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx(this FlagModel model, string path) => ModelExport.Of(model).ExportOnnx(path);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx(this FlagModel model, Stream stream) =>
        ModelExport.Of(model).ExportOnnx(stream);

    /// <summary>
    /// Exports a classifier, with its <c>probabilities</c> and its <c>prediction</c>. That is an int64 if every label
    /// is a whole number, and otherwise a string.
    /// </summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx<TLabel>(this FlagClassifier<TLabel> classifier, string path)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => ModelExport.Of(classifier).ExportOnnx(path);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx<TLabel>(this FlagClassifier<TLabel> classifier, Stream stream)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        ModelExport.Of(classifier).ExportOnnx(stream);

    /// <summary>Exports a regressor, with its <c>prediction</c>.</summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx(this FlagRegressor regressor, string path) =>
        ModelExport.Of(regressor).ExportOnnx(path);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx(this FlagRegressor regressor, Stream stream) =>
        ModelExport.Of(regressor).ExportOnnx(stream);

    /// <summary>Exports with a choice of floats or doubles, and with warnings that you can read first.</summary>
    /// <exception cref="NotSupportedException">The model cannot be exported; the message says why.</exception>
    public static void ExportOnnx(this ModelExport export, string path) =>
        AtomicFile.Write(path, GraphWriter.Translate(Require.NotNull(export)).Write);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx(this ModelExport export, Stream stream) =>
        GraphWriter.Translate(Require.NotNull(export)).Write(Require.NotNull(stream));
}
