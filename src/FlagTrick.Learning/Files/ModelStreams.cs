namespace FlagTrick;

/// <summary>
/// Loads and saves through streams, such as a request's body, that may allow only asynchronous calls.
/// </summary>
/// <remarks>The file passes through memory whole. Every stream stays open.</remarks>
public static class ModelStreams
{
    /// <summary>Adds to <see cref="ModelFile"/>, whose own Load takes a path.</summary>
    extension(ModelFile)
    {
        /// <summary>Reads a model file of any kind from a stream.</summary>
        /// <exception cref="InvalidDataException">The file is damaged, not a model, or of a newer format.</exception>
        public static ModelFile Load(Stream stream) => ModelReader.Open(stream, ModelFile.Read);
    }

    /// <summary>Writes the model's file.</summary>
    public static Task SaveAsync(this FlagModel model, Stream stream, CancellationToken cancellation = default) =>
        WriteAsync(Require.NotNull(model).Save, stream, cancellation);

    /// <summary>Writes the regressor's file.</summary>
    public static Task SaveAsync(
        this FlagRegressor regressor, Stream stream, CancellationToken cancellation = default) =>
        WriteAsync(Require.NotNull(regressor).Save, stream, cancellation);

    /// <summary>Writes the classifier's file.</summary>
    public static Task SaveAsync<TLabel>(
        this FlagClassifier<TLabel> classifier, Stream stream, CancellationToken cancellation = default)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        WriteAsync(Require.NotNull(classifier).Save, stream, cancellation);

    internal static async Task<T> ReadAsync<T>(Stream stream, Func<Stream, T> load, CancellationToken cancellation)
    {
        using var file = new MemoryStream();
        await Require.NotNull(stream).CopyToAsync(file, cancellation).ConfigureAwait(false);
        return load(file);
    }

    private static async Task WriteAsync(Action<Stream> save, Stream stream, CancellationToken cancellation)
    {
        using var file = new MemoryStream();
        save(file);
        file.Position = 0;
        await file.CopyToAsync(Require.NotNull(stream), cancellation).ConfigureAwait(false);
    }
}
