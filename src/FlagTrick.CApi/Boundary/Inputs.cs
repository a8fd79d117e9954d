namespace FlagTrick.CApi;

/// <summary>One call's hold on a workspace, through which C inputs become managed ones without allocating.</summary>
internal readonly unsafe ref struct Inputs
{
    private readonly WorkspaceHandle owner;
    private readonly Call call;
    private readonly Callbacks callbacks;

    public Inputs(nint workspace)
        : this(Handles.Get<WorkspaceHandle>(workspace, "workspace"))
    {
    }

    public Inputs(WorkspaceHandle owner)
    {
        this.owner = owner;
        call = Call.Begin(owner.Workspace);
        try
        {
            // A callback may call the library on the same workspace, so each depth has its own adapters.
            callbacks = owner.Idle ?? new Callbacks();
            owner.Idle = callbacks.Deeper;
        }
        catch
        {
            call.Dispose();
            throw;
        }
    }

    public Workspace Workspace => owner.Workspace;

    public Callbacks Callbacks => callbacks;

    public MatrixView Matrix(NativeMatrix matrix, string name)
    {
        matrix = matrix.Checked(name);
        return matrix.View(matrix.IsColumnMajor ? call.Arena.Take((int)matrix.Rows, matrix.DoublesPerRow).Data : null);
    }

    public Samples Samples(NativeSamples* samples) => Samples(samples, "samples", callbacks.Samples);

    public Samples Target(NativeSamples* target) => Samples(target, "target", callbacks.Target);

    public SolveOptions Options(NativeSolveOptions* options) =>
        Sized.ReadOrDefault(options, "options").ToManaged(callbacks.Observer);

    public void Dispose()
    {
        callbacks.Deeper = owner.Idle;
        owner.Idle = callbacks;
        call.Dispose();
    }

    private Samples Samples(NativeSamples* pointer, string name, SamplesAdapter adapter)
    {
        NativeSamples given = Sized.Read(pointer, name);
        adapter.Bind(given, name);
        Samples samples = given.Sparse is not null ? given.Sparse->View()
            : given.IsSource ? new Samples(adapter)
            : new Samples(Matrix(given.Rows, name));
        return given.AddArrays(samples) with { AllReduce = adapter.AllReduce };
    }
}
