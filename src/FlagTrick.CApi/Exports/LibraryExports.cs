namespace FlagTrick.CApi;

/// <summary>The library itself, its workspaces and cancellation.</summary>
internal static unsafe class LibraryExports
{
    private static readonly Pinned Texts = new();
    private static readonly byte* Version = Texts.Text(typeof(Backend).Assembly.GetName().Version!.ToString(3));
    private static readonly byte* InstructionSet = Texts.Text(AppContext.GetData("FlagTrick.InstructionSet") as string);

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_last_error")]
    public static byte* LastError() => Errors.Last;

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_last_error_subject")]
    public static byte* LastErrorSubject() => Errors.LastSubject;

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_destroy")]
    public static Status Destroy(nint handle)
    {
        using var scope = ExportScope.Begin();
        try
        {
            if (handle != 0)
            {
                Handles.Destroy(handle);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_library_describe")]
    public static Status Describe(NativeLibraryInfo* info)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Write(info, new NativeLibraryInfo(Version, InstructionSet), "info");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_backend_load")]
    public static Status LoadBackend(BackendKind kind, byte* path, NativeBackendInfo* info)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Write(info, BackendCache.Load(kind, path).Info, "info");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_workspace_create")]
    public static Status CreateWorkspace(NativeWorkspaceOptions* options, nint* workspace)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(workspace, "workspace");
            created = Handles.Add(new WorkspaceHandle(NativeWorkspaceOptions.Read(options)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_workspace_reserve")]
    public static Status Reserve(nint workspace, long bytes)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Handles.Get<WorkspaceHandle>(workspace, "workspace").Workspace.Reserve(bytes);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_workspace_capacity")]
    public static Status Capacity(nint workspace, long* bytes)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Arguments.Target(bytes, "bytes") = Handles.Get<WorkspaceHandle>(workspace, "workspace").Workspace.Capacity;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_cancellation_create")]
    public static Status CreateCancellation(nint* cancellation)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(cancellation, "cancellation");
            created = Handles.Add(new CancellationTokenSource());
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_cancellation_cancel")]
    public static Status Cancel(nint cancellation)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Handles.Get<CancellationTokenSource>(cancellation, "cancellation").Cancel();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
