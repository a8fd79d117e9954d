using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A multilevel classifier. It is immutable and safe to share between threads, and predicting allocates nothing.
/// </summary>
/// <typeparam name="TLabel">The labels' type.</typeparam>
public sealed class FlagClassifier<TLabel>
    where TLabel : IComparable<TLabel>, IParsable<TLabel>
{
    private readonly TLabel[] classes;

    internal FlagClassifier(Ensemble ensemble, TLabel[] classes)
    {
        Ensemble = ensemble;
        this.classes = classes;
    }

    /// <summary>The flag.</summary>
    public FlagModel Model => Ensemble.Model;

    /// <summary>The labels, sorted (strings by code unit), in the order of the probabilities.</summary>
    public ReadOnlySpan<TLabel> Classes => classes;

    /// <summary>
    /// Each dimension's importance: first the weight of the class prior, then one for each level. They sum to 1.
    /// </summary>
    public ReadOnlySpan<double> Weights => Ensemble.Weights;

    internal Ensemble Ensemble { get; }

    /// <summary>Returns the likeliest label; of tied ones, the first in <see cref="Classes"/>.</summary>
    /// <param name="row">The row.</param>
    /// <param name="probabilities">Receives each class's probability, unless empty.</param>
    public TLabel Predict(ReadOnlySpan<double> row, Span<double> probabilities = default)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], classes.Length);
        Span<double> outputs = scratch.Take(classes.Length);
        Ensemble.Predict(row, outputs);
        return Decide(outputs, probabilities);
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double}, Span{double})"/>
    public TLabel Predict(ReadOnlySpan<float> row, Span<float> probabilities = default)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], classes.Length);
        Span<double> outputs = scratch.Take(classes.Length);
        Ensemble.Predict(row, outputs);
        return Decide(outputs, probabilities);
    }

    /// <summary>Writes each row's label, and unless that span is empty, its probabilities.</summary>
    public void Predict(MatrixView rows, Span<TLabel> labels, Span<double> probabilities = default) =>
        PredictEach(rows, labels, probabilities);

    /// <inheritdoc cref="Predict(MatrixView, Span{TLabel}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Predict(MatrixView rows, Span<TLabel> labels, Span<float> probabilities) =>
        PredictEach(rows, labels, probabilities);

    /// <summary>Each row's label.</summary>
    [OverloadResolutionPriority(-1)]
    public TLabel[] Predict(MatrixView rows)
    {
        var labels = new TLabel[rows.Rows];
        Predict(rows, labels);
        return labels;
    }

    /// <summary>Each class's probability, in the order of <see cref="Classes"/>.</summary>
    public double[] Probabilities(ReadOnlySpan<double> row)
    {
        double[] result = new double[classes.Length];
        Predict(row, result);
        return result;
    }

    /// <summary>Each class's probability, in the order of <see cref="Classes"/>.</summary>
    [OverloadResolutionPriority(-1)]
    public float[] Probabilities(ReadOnlySpan<float> row)
    {
        float[] result = new float[classes.Length];
        Predict(row, result);
        return result;
    }

    /// <summary>Each row's probabilities, with a column for each of <see cref="Classes"/>.</summary>
    [OverloadResolutionPriority(-1)]
    public double[,] Probabilities(MatrixView rows)
    {
        double[,] result = new double[rows.Rows, classes.Length];
        Predict(rows, new TLabel[rows.Rows], Batch.Cells(result));
        return result;
    }

    /// <inheritdoc cref="FlagModel.Save(string)"/>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <inheritdoc cref="FlagModel.Save(Stream)"/>
    /// <exception cref="NotSupportedException">It has your own learner, or a label that its text changes.</exception>
    public void Save(Stream stream)
    {
        string[] texts = [.. classes.Select(ToText)];
        EnsembleFormat.Save(Ensemble, stream, FlagClassifier.Kind, writer => writer.Texts("classes", texts));
    }

    internal ServingGraph Describe(string format)
    {
        string[] texts = [.. classes.Select(label => Convert.ToString(label, CultureInfo.InvariantCulture)!)];
        var graph = new ServingGraph(Model, format);
        Node probabilities = Ensemble.Describe(graph);
        graph.Add("probabilities", OutputKind.Vector, probabilities);
        graph.AddList("classes", texts);

        // Of classes that tie up to rounding, the first wins.
        double[] handicaps = [.. texts.Select((_, index) => index * FlagClassifier.Tie)];
        graph.AddLabel("prediction", probabilities - handicaps, texts);
        return graph;
    }

    private static string ToText(TLabel label)
    {
        string text = Convert.ToString(label, CultureInfo.InvariantCulture)!;
        return TLabel.TryParse(text, CultureInfo.InvariantCulture, out TLabel? restored)
            && restored.CompareTo(label) == 0
            ? text
            : throw new NotSupportedException(
                $"Labels are saved as text, but '{text}' does not read back as its label. Use strings or numbers.");
    }

    private void PredictEach<T>(MatrixView rows, Span<TLabel> labels, Span<T> probabilities)
        where T : unmanaged, INumberBase<T>
    {
        int width = probabilities.IsEmpty ? 0 : classes.Length;
        Require.Length(labels.Length, rows.Rows, nameof(labels), "one for each row");
        Require.Length(
            probabilities.Length, (long)rows.Rows * width, nameof(probabilities), "one for each row and class");
        using var scratch =
            new Scratch<double>(stackalloc double[Scratch<double>.StackLength], rows.Columns + classes.Length);
        Span<double> room = scratch.Take(rows.Columns), outputs = scratch.Take(classes.Length);
        int row = 0;
        try
        {
            for (; row < rows.Rows; row++)
            {
                Ensemble.Predict(Batch.Row(rows.Data, row, room), outputs);
                labels[row] = Decide(outputs, probabilities.Slice(row * width, width));
            }
        }
        catch (ArgumentException error)
        {
            throw Batch.InRow(row, error);
        }
    }

    private TLabel Decide<T>(ReadOnlySpan<double> outputs, Span<T> probabilities)
        where T : unmanaged, INumberBase<T>
    {
        if (!probabilities.IsEmpty)
        {
            Require.Length(probabilities.Length, classes.Length, nameof(probabilities), "one for each class");
            Vectors.Convert(outputs, probabilities);
        }

        return classes[FlagClassifier.Winner(outputs)];
    }
}
