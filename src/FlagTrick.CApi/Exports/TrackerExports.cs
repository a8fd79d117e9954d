namespace FlagTrick.CApi;

/// <summary>The robust tracker.</summary>
internal static unsafe class TrackerExports
{
    private const double DefaultMemory = 1000;

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_create")]
    public static Status Create(nint signature, double memory, Centering center, nint* tracker)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(tracker, "tracker");
            double rows = Arguments.Optional(memory) ?? DefaultMemory;
            created = Add(new RobustTracker(SignatureHandle.Get(signature), rows, center));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_update")]
    public static Status Update(nint tracker, NativeMatrix* rows)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<RobustTracker> held = Get(tracker);
            using var inputs = new Inputs(held.Owner);
            held.Value.Update(inputs.Matrix(Arguments.Target(rows, "rows"), "rows"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_update_row")]
    public static Status UpdateRow(nint tracker, double* row, long length, double* score)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref double output = ref Arguments.Target(score, "score");
            Exclusive<RobustTracker> held = Get(tracker);
            using var inputs = new Inputs(held.Owner);
            ReadOnlySpan<double> cells = Arguments.Span(row, length, "row");
            if (new RowRule(held.Value.Features, Gaps.None).Refuses(cells, RowRule.Alone))
            {
                return Status.InvalidArgument;
            }

            output = held.Value.Update(cells);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_alarm")]
    public static Status Alarm(nint tracker, double* score, int* isOutlier)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<RobustTracker> held = Get(tracker);
            using var inputs = new Inputs(held.Owner);
            Arguments.Target(score, "score") = held.Value.AlarmScore;
            Arguments.WriteOptional(isOutlier, held.Value.IsOutlier ? 1 : 0);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_for_features")]
    public static Status ForFeatures(int features, double memory, Centering center, nint* tracker)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(tracker, "tracker");
            created = Add(RobustTracker.ForFeatures(features, Arguments.Optional(memory) ?? DefaultMemory, center));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_count")]
    public static Status Count(nint tracker, long* count)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<RobustTracker> held = Get(tracker);
            using var inputs = new Inputs(held.Owner);
            Arguments.Target(count, "count") = held.Value.Count;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_to_model")]
    public static Status ToModel(nint tracker, nint* model)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(model, "model");
            Exclusive<RobustTracker> held = Get(tracker);
            using var inputs = new Inputs(held.Owner);
            created = ModelHandle.Add(held.Value.ToModel(), memory: null);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_from_model")]
    public static Status FromModel(nint model, double memory, Centering center, nint* tracker)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(tracker, "tracker");
            double rows = Arguments.Optional(memory) ?? DefaultMemory;
            var owner = ModelHandle.Find(model);
            var started = RobustTracker.FromModel(owner.Model, rows, center);
            created = Handles.Add(new Exclusive<RobustTracker>(started) { Memory = owner.Memory });
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_save")]
    public static Status Save(nint tracker, byte* path)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<RobustTracker> held = Get(tracker);
            using var inputs = new Inputs(held.Owner);
            held.Value.Save(Arguments.Text(path, "path"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_tracker_load")]
    public static Status Load(byte* path, nint* tracker)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(tracker, "tracker");
            created = Add(RobustTracker.Load(Arguments.Text(path, "path")));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private static nint Add(RobustTracker tracker) => Handles.Add(new Exclusive<RobustTracker>(tracker));

    private static Exclusive<RobustTracker> Get(nint handle) =>
        Handles.Get<Exclusive<RobustTracker>>(handle, "tracker");
}
