namespace FlagTrick;

// Saving and restoring.
public sealed partial class ScatterAccumulator
{
    internal const string Kind = "accumulator";

    /// <summary>Restores a saved accumulator, which continues bit for bit as the saved one would.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is damaged, not an accumulator, or of a newer format.
    /// </exception>
    public static ScatterAccumulator Load(string path) => ModelReader.Open(path, Read);

    /// <inheritdoc cref="Load(string)"/>
    public static ScatterAccumulator Load(Stream stream) => ModelReader.Open(stream, Read);

    /// <summary>
    /// Saves all that it has learned, atomically: after a failure, the path holds what it held before.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public void Save(Stream stream) => ModelWriter.Write(stream, Kind, writer =>
    {
        writer.Part(Kind);
        writer.Array("class_weights", weights);
        writer.Array("class_means", means, Features);
        writer.Array("scatter", within, Features);
    });

    private static ScatterAccumulator Read(ModelReader reader)
    {
        reader.RequireKind(Kind);
        (int features, int classes) = (reader.Rows("scatter"), reader.Rows("class_weights"));
        double[] scatter = reader.Array("scatter", features, features);
        double[] means = reader.Array("class_means", classes, features);
        ModelReader.Check(
            Enumerable.Range(0, features).All(feature => scatter[feature * (features + 1)] >= 0),
            "a variance is negative");
        var accumulator = new ScatterAccumulator(features, classes);
        reader.NotNegatives("class_weights", classes).CopyTo(accumulator.weights, 0);
        means.CopyTo(accumulator.means, 0);
        scatter.CopyTo(accumulator.within, 0);
        return accumulator;
    }
}
