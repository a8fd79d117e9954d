namespace FlagTrick.CApi;

/// <summary>Accumulators for nested PCA and LDA.</summary>
internal static unsafe class AccumulatorExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_create")]
    public static Status Create(long features, int classes, NativeWorkspaceOptions* options, nint* accumulator)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(accumulator, "accumulator");
            var empty = new ScatterAccumulator(Arguments.Count(features, "features"), classes);
            created = Handles.Add(new Exclusive<ScatterAccumulator>(empty, NativeWorkspaceOptions.Read(options)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_add")]
    public static Status Add(nint accumulator, NativeSamples* samples)
    {
        using var scope = ExportScope.Begin();
        Ranks ranks = default;
        try
        {
            ranks = Ranks.Begin(samples);
            Exclusive<ScatterAccumulator> held = Get(accumulator);
            using var inputs = new Inputs(held.Owner);
            held.Value.Add(inputs.Samples(samples), held.Owner.Options);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return ranks.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_merge")]
    public static Status Merge(nint accumulator, nint other)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<ScatterAccumulator> held = Get(accumulator);
            using var inputs = new Inputs(held.Owner);
            Exclusive<ScatterAccumulator> source = Get(other, "other");
            using var otherInputs = new Inputs(source.Owner);
            held.Value.Merge(source.Value);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_forget")]
    public static Status Forget(nint accumulator, double factor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<ScatterAccumulator> held = Get(accumulator);
            using var inputs = new Inputs(held.Owner);
            held.Value.Forget(factor);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_weight")]
    public static Status Weight(nint accumulator, double* weight)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<ScatterAccumulator> held = Get(accumulator);
            using var inputs = new Inputs(held.Owner);
            Arguments.Target(weight, "weight") = held.Value.Weight;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_fit")]
    public static Status Fit(
        nint accumulator, Method method, int* dimensions, long levels, NativeFitOptions* options, nint* model)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(model, "model");
            Exclusive<ScatterAccumulator> held = Get(accumulator);
            using var inputs = new Inputs(held.Owner);
            Span<int> levelDimensions = Arguments.Span(dimensions, levels, "dimensions");
            FitOptions fit = NativeFitOptions.Read(options).ToManaged();
            created = ModelHandle.Add(held.Value.Fit(method, levelDimensions, fit), memory: null);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_save")]
    public static Status Save(nint accumulator, byte* path)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<ScatterAccumulator> held = Get(accumulator);
            using var inputs = new Inputs(held.Owner);
            held.Value.Save(Arguments.Text(path, "path"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_accumulator_load")]
    public static Status Load(byte* path, NativeWorkspaceOptions* options, nint* accumulator)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(accumulator, "accumulator");
            var restored = ScatterAccumulator.Load(Arguments.Text(path, "path"));
            created = Handles.Add(new Exclusive<ScatterAccumulator>(restored, NativeWorkspaceOptions.Read(options)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private static Exclusive<ScatterAccumulator> Get(nint handle, string name = "accumulator") =>
        Handles.Get<Exclusive<ScatterAccumulator>>(handle, name);
}
