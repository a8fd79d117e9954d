using System.Globalization;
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
    public static void ExportOnnx(this FlagModel model, string path) =>
        AtomicFile.Write(path, new FlagGraph(model).Graph.Write);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public static void ExportOnnx(this FlagModel model, Stream stream) =>
        new FlagGraph(model).Graph.Write(stream ?? throw new ArgumentNullException(nameof(stream)));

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

    private static OnnxGraph Build(FlagRegressor regressor)
    {
        ArgumentNullException.ThrowIfNull(regressor);
        var flag = new FlagGraph(regressor.Model);
        flag.Output("prediction", new VotingGraph(flag, regressor.Ensemble).Blend());
        return flag.Graph;
    }

    private static OnnxGraph Build<TLabel>(FlagClassifier<TLabel> classifier)
        where TLabel : IComparable<TLabel>, IParsable<TLabel>
    {
        ArgumentNullException.ThrowIfNull(classifier);
        string[] classes =
            [.. classifier.Classes.ToArray().Select(label => Convert.ToString(label, CultureInfo.InvariantCulture)!)];
        long[] numbers = [.. classes.Select(WholeNumber).OfType<long>()];
        var flag = new FlagGraph(classifier.Model);
        OnnxGraph graph = flag.Graph;
        Value probabilities = new VotingGraph(flag, classifier.Ensemble).Blend();
        flag.Output("probabilities", probabilities, classes.Length);
        flag.List("classes", classes);

        // Of classes that tie up to rounding, the first wins.
        double[] handicaps = [.. classes.Select((_, index) => index * FlagClassifier.Tie)];
        Value winner = graph.Apply("ArgMax", [probabilities - handicaps], OnnxGraph.Integer("axis", 1));
        bool areWhole = numbers.Length == classes.Length;
        Value labels = areWhole ? graph.Integers(numbers) : graph.Texts(classes);
        graph.Output("prediction", labels.Apply("Gather", winner), areWhole ? Element.Int64 : Element.String);
        return graph;
    }

    // A label such as 007 stays text.
    private static long? WholeNumber(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long number)
            && number.ToString(CultureInfo.InvariantCulture) == text
            ? number
            : null;
}
