using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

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
    internal const double Tie = 1e-12;

    /// <summary>
    /// Fits a flag, a classifier on each level, and the weights that blend them. The weights come from folds, in
    /// each of which the flag is fitted again.
    /// </summary>
    /// <typeparam name="TLabel">The labels' type, such as <see cref="string"/> or <see cref="int"/>.</typeparam>
    /// <param name="samples">Rows in memory, and their weights.</param>
    /// <param name="labels">A label for each row.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives those of <see cref="SignatureChoice.ForClasses"/>, with the default flag and voters.
    /// </param>
    /// <param name="options">Everything else.</param>
    public static FlagClassifier<TLabel> Fit<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null)
        where TLabel : IComparable<TLabel>, IParsable<TLabel>
    {
        long started = Stopwatch.GetTimestamp();
        samples = samples with { Labels = ClassLabels.Encode(samples, labels, out TLabel[] classes) };
        return new(
            PredictorFit.Run(samples, classes.Length, [], dimensions, options ?? PredictorOptions.Default, started),
            classes);
    }

    /// <inheritdoc cref="Fit{TLabel}(Samples, ReadOnlySpan{TLabel}, ReadOnlySpan{int}, PredictorOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static FlagClassifier<TLabel> Fit<TLabel>(
        Samples samples,
        IEnumerable<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        PredictorOptions? options = null)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => Fit(samples, Lists.Copy(labels), dimensions, options);

    /// <summary>Opens a classifier's file. Labels are stored as text, so <see cref="string"/> opens any.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, not a classifier, or of a newer format.</exception>
    public static FlagClassifier<TLabel> Load<TLabel>(string path)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => ModelReader.Open(path, Read<TLabel>);

    /// <inheritdoc cref="Load{TLabel}(string)"/>
    public static FlagClassifier<TLabel> Load<TLabel>(Stream stream)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> => ModelReader.Open(stream, Read<TLabel>);

    /// <summary>Reads the file from a stream that may allow only asynchronous calls.</summary>
    public static Task<FlagClassifier<TLabel>> LoadAsync<TLabel>(
        Stream stream, CancellationToken cancellation = default)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        ModelStreams.ReadAsync(stream, Load<TLabel>, cancellation);

    /// <summary>Fits to samples that carry their own class numbers.</summary>
    internal static Ensemble FitNumbered(
        Samples samples, int classes, ReadOnlySpan<int> dimensions, PredictorOptions options) =>
        PredictorFit.Run(samples, classes, [], dimensions, options, Stopwatch.GetTimestamp());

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
