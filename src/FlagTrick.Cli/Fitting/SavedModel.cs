using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>A model file of any kind.</summary>
internal sealed record SavedModel(FlagModel Flag)
{
    public FlagClassifier<string>? Classifier { get; private init; }

    public FlagRegressor? Regressor { get; private init; }

    /// <summary>Whether the model reads NaN as a missing cell.</summary>
    public bool AcceptsHoles { get; private init; }

    public static SavedModel Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path}: {(Directory.Exists(path) ? "is a folder, not a model file" : "there is no such file")}.");
        }

        try
        {
            return ModelReader.Open(path, reader => Read(reader) with { AcceptsHoles = reader.Has("ridge") });
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {Output.Failures.Translate(error.Message)}");
        }
    }

    private static SavedModel Read(ModelReader reader)
    {
        switch (reader.Kind)
        {
            case FlagClassifier.Kind:
                FlagClassifier<string> classifier = FlagClassifier.Read<string>(reader);
                return new SavedModel(classifier.Model) { Classifier = classifier };
            case FlagRegressor.Kind:
                var regressor = FlagRegressor.Read(reader);
                return new SavedModel(regressor.Model) { Regressor = regressor };
            default:
                return new SavedModel(FlagModelFormat.Read(reader));
        }
    }
}
