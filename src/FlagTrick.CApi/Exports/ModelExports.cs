namespace FlagTrick.CApi;

/// <summary>Fits, stores and describes models.</summary>
internal static unsafe class ModelExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_fit")]
    public static Status Fit(
        Method method, NativeSamples* samples, int* dimensions, long levels, NativeFitOptions* options, nint* model)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            ranks = Ranks.Begin(samples);
            ref nint created = ref Arguments.NewHandle(model, "model");
            Span<int> levelDimensions = Arguments.Span(dimensions, levels, "dimensions");
            NativeFitOptions given = NativeFitOptions.Read(options);
            FitOptions fit = given.ToManaged();
            using var owner = new WorkspaceHandle(fit.Workspace);
            using var inputs = new Inputs(owner);
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            FlagModel fitted = given.Fit(method, inputs.Samples(samples), levelDimensions, fit, inputs);
            created = ModelHandle.Add(fitted, memory);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_load")]
    public static Status Load(byte* path, nint* model)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(model, "model");
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            created = ModelHandle.Add(FlagModel.Load(Arguments.Text(path, "path")), memory);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_save")]
    public static Status Save(nint model, byte* path)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ModelHandle.Get(model).Save(Arguments.Text(path, "path"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_describe")]
    public static Status Describe(nint model, NativeModelInfo* info)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Write(info, ModelHandle.Find(model).Info, "info");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_with_threshold")]
    public static Status WithThreshold(nint model, double threshold, nint* result)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(result, "result");
            created = ModelHandle.Derive(model, flag => flag.WithThreshold(threshold));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_with_unbounded_fills")]
    public static Status WithUnboundedFills(nint model, nint* result)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(result, "result");
            created = ModelHandle.Derive(model, flag => flag.WithUnboundedFills());
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_cluster_labels_at")]
    public static Status ClusterLabelsAt(nint model, int dimension, int* labels, long length)
    {
        using var scope = ExportScope.Begin();
        try
        {
            int[] found = ModelHandle.Get(model).ClusterLabelsAt(dimension);
            Span<int> room = Arguments.Span(labels, length, "labels");
            Require.Length(room.Length, found.Length, "labels", "one for each training row");
            found.CopyTo(room);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
