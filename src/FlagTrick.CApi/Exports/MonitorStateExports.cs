namespace FlagTrick.CApi;

/// <summary>A monitor's state for one stream.</summary>
internal static unsafe class MonitorStateExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_create")]
    public static Status Create(nint model, nint* monitor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(monitor, "monitor");
            var owner = ModelHandle.Find(model);
            created = Add(new MonitorState(owner.Model), owner);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_load")]
    public static Status Load(nint model, byte* path, nint* monitor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(monitor, "monitor");
            var owner = ModelHandle.Find(model);
            created = Add(MonitorState.Load(owner.Model, Arguments.Text(path, "path")), owner);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_save")]
    public static Status Save(nint monitor, byte* path)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            held.Value.Save(Arguments.Text(path, "path"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_update_row")]
    public static Status UpdateRow(nint monitor, double* row, long length, double* score, int* isAlarm)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref double output = ref Arguments.Target(score, "score");
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            ReadOnlySpan<double> cells = Arguments.Span(row, length, "row");
            if (new RowRule(held.Value.Model.Features, Gaps.Any).Refuses(cells, RowRule.Alone))
            {
                return Status.InvalidArgument;
            }

            output = held.Value.Update(cells);
            Arguments.WriteOptional(isAlarm, held.Value.IsAlarm ? 1 : 0);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_update_row_float")]
    public static Status UpdateRowFloat(nint monitor, float* row, long length, float* score, int* isAlarm)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref float output = ref Arguments.Target(score, "score");
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            ReadOnlySpan<float> cells = Arguments.Span(row, length, "row");
            if (new RowRule(held.Value.Model.Features, Gaps.Any).Refuses(cells, RowRule.Alone))
            {
                return Status.InvalidArgument;
            }

            output = held.Value.Update(cells);
            Arguments.WriteOptional(isAlarm, held.Value.IsAlarm ? 1 : 0);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_update")]
    public static Status Update(nint monitor, NativeMatrix* rows, double* scores, long length)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            held.Value.Update(
                inputs.Matrix(Arguments.Target(rows, "rows"), "rows"), Arguments.Span(scores, length, "scores"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_explain")]
    public static Status Explain(nint monitor, double* shares, long length, AlarmKind* kind)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref AlarmKind output = ref Arguments.Target(kind, "kind");
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            output = held.Value.Explain(Arguments.Span(shares, length, "shares"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_count")]
    public static Status Count(nint monitor, long* count)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            Arguments.Target(count, "count") = held.Value.Count;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_reset")]
    public static Status Reset(nint monitor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            held.Value.Reset();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_monitor_accept")]
    public static Status Accept(nint monitor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Exclusive<MonitorState> held = Get(monitor);
            using var inputs = new Inputs(held.Owner);
            held.Value.Accept();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private static nint Add(MonitorState state, ModelHandle owner) =>
        Handles.Add(new Exclusive<MonitorState>(state) { Memory = owner.Memory });

    private static Exclusive<MonitorState> Get(nint handle) => Handles.Get<Exclusive<MonitorState>>(handle, "monitor");
}
