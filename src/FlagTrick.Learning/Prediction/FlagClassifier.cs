using System.Globalization;
using System.Numerics;

namespace FlagTrick;

/// <summary>Fits and loads multilevel classifiers.</summary>
/// <remarks>
/// A classifier lets learners vote at each level of a flag and blends the votes, so you need not choose a dimension.
/// It stores the embedded training rows.
/// </remarks>
/// <example>
/// <code>
/// FlagClassifier&lt;string&gt; classifier = FlagClassifier.Fit&lt;string&gt;(rows, labels);
/// double[] probabilities = new double[classifier.Classes.Length];
/// string label = classifier.Predict(row, probabilities);
/// </code>
/// </example>
public static class FlagClassifier
{
    internal const string Kind = "classifier";

    /// <summary>Probabilities this close differ only by rounding.</summary>
    private const double Tie = 1e-12;

    /// <summary>
    /// Fits a flag, a classifier on each level, and the weights that blend them. The weights come from folds, in
    /// each of which the flag is fitted again.
    /// </summary>
    /// <typeparam name="TLabel">The labels' type, such as <see cref="string"/> or <see cref="int"/>.</typeparam>
    /// <param name="samples">Rows in memory, and their weights.</param>
    /// <param name="labels">A label for each row.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives 1, 2, 5, 10, as far as they fit; and with 12 or more classes, one fewer than
    /// those, up to 30.
    /// </param>
    /// <param name="options">Everything else.</param>
    public static FlagClassifier<TLabel> Fit<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null)
        where TLabel : IComparable<TLabel>, IParsable<TLabel>
    {
        int[] numbers = ClassLabels.Encode(samples, labels, out TLabel[] classes);
        options ??= PredictorOptions.Default;
        samples = samples.ToDense(options.Fit?.Workspace.MaxBytes);
        return new(FitNumbered(samples with { Labels = numbers }, classes.Length, dimensions, options), classes);
    }

    /// <summary>Opens a classifier's file. Labels are stored as text, so <see cref="string"/> opens any.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, not a classifier, or of a newer format.</exception>
    public static FlagClassifier<TLabel> Load<TLabel>(string path)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => ModelReader.Open(path, Read<TLabel>);

    /// <inheritdoc cref="Load{TLabel}(string)"/>
    public static FlagClassifier<TLabel> Load<TLabel>(Stream stream)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => ModelReader.Open(stream, Read<TLabel>);

    /// <summary>Fits to samples that carry their own class numbers.</summary>
    internal static Ensemble FitNumbered(
        Samples samples, int classes, ReadOnlySpan<int> dimensions, PredictorOptions options)
    {
        double[] targets = Array.ConvertAll(samples.Labels.ToArray(), number => (double)number);
        return EnsembleFitter.Fit(samples, classes, targets, classes, dimensions, options);
    }

    /// <summary>The first class whose probability is the largest, up to rounding.</summary>
    internal static int Winner(ReadOnlySpan<double> probabilities)
    {
        int winner = 0;
        for (int index = 1; index < probabilities.Length; index++)
        {
            winner = probabilities[index] > probabilities[winner] + Tie ? index : winner;
        }

        return winner;
    }

    internal static FlagClassifier<TLabel> Read<TLabel>(ModelReader reader)
        where TLabel : IComparable<TLabel>, IParsable<TLabel>
    {
        reader.RequireKind(Kind);
        TLabel[] classes =
        [
            .. reader
                .Texts("classes")
                .Select(text =>
                    TLabel.TryParse(text, CultureInfo.InvariantCulture, out TLabel? label)
                        ? label
                        : throw new InvalidDataException(
                            $"The model's labels are not all of type {typeof(TLabel).Name}.")),
        ];
        ModelReader.Check(classes.Length >= 2, "it has fewer than two classes");
        return new(EnsembleFormat.Read(reader, classes.Length), classes);
    }
}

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
    public void Predict(MatrixView rows, Span<TLabel> labels, Span<double> probabilities = default)
    {
        int width = probabilities.IsEmpty ? 0 : classes.Length;
        Require.Length(labels.Length, rows.Rows, nameof(labels), "one for each row");
        Require.Length(
            probabilities.Length, (long)rows.Rows * width, nameof(probabilities), "one for each row and class");
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], rows.Columns);
        Span<double> room = scratch.Take(rows.Columns);
        int row = 0;
        try
        {
            for (; row < rows.Rows; row++)
            {
                labels[row] = Predict(Batch.Row(rows.Data, row, room), probabilities.Slice(row * width, width));
            }
        }
        catch (ArgumentException error)
        {
            throw Batch.InRow(row, error);
        }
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

    private static string ToText(TLabel label)
    {
        string text = Convert.ToString(label, CultureInfo.InvariantCulture)!;
        return TLabel.TryParse(text, CultureInfo.InvariantCulture, out TLabel? restored)
            && restored.CompareTo(label) == 0
            ? text
            : throw new NotSupportedException(
                $"Labels are saved as text, but '{text}' does not read back as its label. Use strings or numbers.");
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
