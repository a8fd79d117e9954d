using System.Numerics;

namespace FlagTrick.CApi;

/// <summary>Multilevel classifiers.</summary>
internal static unsafe class ClassifierExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_fit")]
    public static Status Fit(
        Method method,
        NativeSamples* samples,
        int* dimensions,
        long levels,
        NativePredictorOptions* options,
        nint* classifier)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(classifier, "classifier");
            Span<int> levelDimensions = Arguments.Span(dimensions, levels, "dimensions");
            NativePredictorOptions given = Sized.ReadOrDefault(options, "options");
            FitOptions fit = NativeFitOptions.Read(given.Fit).ToManaged();
            using var owner = new WorkspaceHandle(fit.Workspace);
            using var inputs = new Inputs(owner);
            Samples rows = inputs.Samples(samples);
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            var fitted = FlagClassifier.Fit(rows, rows.Labels, levelDimensions, given.ToManaged(method, fit));
            created = Handles.Add(new ClassifierHandle(fitted) { Memory = memory });
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_load")]
    public static Status Load(byte* path, nint* classifier)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(classifier, "classifier");
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            var loaded = FlagClassifier.Load<string>(Arguments.Text(path, "path"));
            created = Handles.Add(new ClassifierHandle(loaded) { Memory = memory });
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_save")]
    public static Status Save(nint classifier, byte* path)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ClassifierHandle.Get(classifier).Named.Save(Arguments.Text(path, "path"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_describe")]
    public static Status Describe(nint classifier, NativePredictorInfo* info)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Write(info, ClassifierHandle.Get(classifier).Info, "info");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_model")]
    public static Status Model(nint classifier, nint* model)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(model, "model");
            var owner = ClassifierHandle.Get(classifier);
            created = ModelHandle.Add(owner.Named.Model, owner.Memory);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_predict")]
    public static Status Predict(
        nint classifier, NativeMatrix* rows, int* labels, long length, double* probabilities, long count) =>
        Serve(classifier, rows, labels, length, probabilities, count, static (it, row, room) => it.Predict(row, room));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_predict_float")]
    public static Status PredictFloat(
        nint classifier, NativeMatrix* rows, int* labels, long length, float* probabilities, long count) =>
        Serve(classifier, rows, labels, length, probabilities, count, static (it, row, room) => it.Predict(row, room));

    private static Status Serve<T>(
        nint handle,
        NativeMatrix* matrix,
        int* labels,
        long length,
        T* probabilities,
        long probabilitiesLength,
        Func<FlagClassifier<int>, ReadOnlySpan<T>, Span<T>, int> predict)
        where T : unmanaged, INumberBase<T>
    {
        using var scope = ExportScope.Begin();
        try
        {
            FlagClassifier<int> classifier = ClassifierHandle.Get(handle).Numbered;
            var rows = NativeMatrix.Read(matrix, "rows");
            int classes = probabilitiesLength == 0 ? 0 : classifier.Classes.Length;
            var server = new Server<T>(
                classifier,
                new Results<int>(labels, length, rows.Rows, 1, "labels"),
                new Results<T>(probabilities, probabilitiesLength, rows.Rows, classes, "probabilities"),
                predict);
            return Serving.EachRow<Server<T>, T>(rows, RowRule.Of(classifier.Model), server);
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private readonly struct Server<T>(
        FlagClassifier<int> classifier,
        Results<int> labels,
        Results<T> probabilities,
        Func<FlagClassifier<int>, ReadOnlySpan<T>, Span<T>, int> predict) : IRowServer<T>
        where T : unmanaged
    {
        public void Serve(ReadOnlySpan<T> row, int index) =>
            labels[index][0] = predict(classifier, row, probabilities[index]);
    }
}
