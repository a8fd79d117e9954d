namespace FlagTrick.CApi;

/// <summary>Loads and saves models in the caller's memory.</summary>
internal static unsafe class BytesExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_from_bytes")]
    public static Status LoadModel(byte* bytes, long length, nint* model) =>
        Load(bytes, length, model, "model", static (file, memory) => ModelHandle.Add(FlagModel.Load(file), memory));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_from_bytes")]
    public static Status LoadClassifier(byte* bytes, long length, nint* classifier) => Load(
        bytes, length, classifier, "classifier", static (file, memory) =>
            Handles.Add(new ClassifierHandle(FlagClassifier.Load<string>(file)) { Memory = memory }));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_from_bytes")]
    public static Status LoadRegressor(byte* bytes, long length, nint* regressor) => Load(
        bytes, length, regressor, "regressor", static (file, memory) =>
            Handles.Add(new RegressorHandle(FlagRegressor.Load(file)) { Memory = memory }));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_to_bytes")]
    public static Status SaveModel(nint model, byte* bytes, long capacity, long* length) =>
        Save(model, bytes, capacity, length, static (handle, file) => ModelHandle.Get(handle).Save(file));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_to_bytes")]
    public static Status SaveClassifier(nint classifier, byte* bytes, long capacity, long* length) => Save(
        classifier, bytes, capacity, length, static (handle, file) => ClassifierHandle.Get(handle).Named.Save(file));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_to_bytes")]
    public static Status SaveRegressor(nint regressor, byte* bytes, long capacity, long* length) => Save(
        regressor, bytes, capacity, length, static (handle, file) => RegressorHandle.Get(handle).Regressor.Save(file));

    private static Status Load(
        byte* bytes, long length, nint* result, string name, Func<Stream, ModelMemory, nint> read)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(result, name);
            using Stream file = Arguments.Span(bytes, length, "bytes").IsEmpty
                ? new MemoryStream()
                : new UnmanagedMemoryStream(bytes, length);
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            created = read(file, memory);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private static Status Save(nint handle, byte* bytes, long capacity, long* length, Action<nint, Stream> write)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref long written = ref Arguments.Target(length, "length");
            Span<byte> room = Arguments.Span(bytes, Math.Min(capacity, int.MaxValue), "bytes");
            using var file = new MemoryStream();
            write(handle, file);
            written = file.Length;
            if (bytes is not null)
            {
                Require.InRange(capacity, written, long.MaxValue);
                file.GetBuffer().AsSpan(0, (int)written).CopyTo(room);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
