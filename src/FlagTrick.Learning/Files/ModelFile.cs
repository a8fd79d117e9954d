namespace FlagTrick;

/// <summary>The contents of a model file whose kind is not known in advance.</summary>
/// <example>
/// <code>
/// FlagClassifier.Fit&lt;string&gt;(rows, labels).Save("any.flag");
/// ModelFile file = ModelFile.Load("any.flag");
/// string answer = file.Classifier?.Predict(row) ?? $"{file.Model.Score(row)}";
/// </code>
/// </example>
public sealed class ModelFile
{
    private ModelFile(ModelReader reader)
    {
        Classifier = reader.Kind == FlagClassifier.Kind ? FlagClassifier.Read<string>(reader) : null;
        Regressor = reader.Kind == FlagRegressor.Kind ? FlagRegressor.Read(reader) : null;
        Model = Classifier?.Model ?? Regressor?.Model ?? FlagModelFormat.Read(reader);
    }

    /// <summary>The flag, which every kind has.</summary>
    public FlagModel Model { get; }

    /// <summary>The classifier, with its labels as text, if the file holds one.</summary>
    public FlagClassifier<string>? Classifier { get; }

    /// <summary>The regressor, if the file holds one.</summary>
    public FlagRegressor? Regressor { get; }

    /// <summary>Opens a model file of any kind.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, not a model, or of a newer format.</exception>
    public static ModelFile Load(string path) => ModelReader.Open(path, Read);

    /// <summary>Reads the file from a stream that may allow only asynchronous calls.</summary>
    public static Task<ModelFile> LoadAsync(Stream stream, CancellationToken cancellation = default) =>
        ModelStreams.ReadAsync(stream, ModelStreams.Load, cancellation);

    internal static ModelFile Read(ModelReader reader) => new(reader);
}
