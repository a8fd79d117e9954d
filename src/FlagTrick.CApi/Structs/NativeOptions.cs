namespace FlagTrick.CApi;

/// <summary>flagtrick_workspace_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeWorkspaceOptions
{
    public nuint Size;
    public int Threads;
    public BackendKind Backend;
    public byte* BackendPath;
    public long MaxBytes;

    public static WorkspaceOptions Read(NativeWorkspaceOptions* options)
    {
        NativeWorkspaceOptions given = Sized.ReadOrDefault(options, "workspace options");
        return new WorkspaceOptions
        {
            Threads = Arguments.Optional(given.Threads),
            Backend = BackendCache.Load(given.Backend, given.BackendPath).Backend,
            MaxBytes = given.MaxBytes == 0 ? null : given.MaxBytes,
        };
    }
}

/// <summary>flagtrick_solve_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeSolveOptions
{
    /// <summary>Three centuries: no limit in effect, and within the range of a time span.</summary>
    private const double MaxSeconds = 1e10;

    public nuint Size;
    public Solver Solver;
    public int WarmStart;
    public int MaxIterations;
    public int Restarts;
    public int Seed;
    public double Tolerance;
    public double TimeLimit;
    public nint Cancellation;
    public delegate* unmanaged<void*, NativeSolveProgress*, int> Observer;
    public void* ObserverUser;
    public long DoublePrecision;

    public readonly SolveOptions ToManaged(ObserverAdapter adapter)
    {
        double? seconds = Arguments.Optional(TimeLimit) is double given ? Math.Min(given, MaxSeconds) : null;
        Require.NotNegative(seconds ?? 0, "time_limit");
        return new SolveOptions
        {
            Solver = Solver,
            WarmStart = WarmStart != 0,
            MaxIterations = Arguments.Optional(MaxIterations),
            Restarts = Restarts,
            Seed = Seed,
            Tolerance = Arguments.Optional(Tolerance),
            DoublePrecision = DoublePrecision != 0,
            TimeLimit = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value),
            Cancellation = Handles.GetOrNull<CancellationTokenSource>(Cancellation, "cancellation")?.Token ?? default,
            Observer = adapter.Bind(Observer, ObserverUser),
        };
    }
}

/// <summary>flagtrick_predictor_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativePredictorOptions
{
    public nuint Size;
    public Blend Blend;
    public int Neighbors;
    public NativeFitOptions* Fit;
    public Voters Voters;
    public int BalancesClasses;
    public NativeArray<double> ClassWeights;
    public long MaxLandmarks;

    public readonly PredictorOptions ToManaged(Method method, FitOptions fit)
    {
        double[] weights = ClassWeights.Span("class_weights").ToArray();
        var options = new PredictorOptions
        {
            Method = method,
            Blend = Blend,
            Fit = fit,
            Voters = Voters,
            BalancesClasses = BalancesClasses != 0,
            ClassWeights = weights.Length == 0 ? null : weights,
            MaxLandmarks = MaxLandmarks == 0 ? null : int.CreateSaturating(MaxLandmarks),
        };
        return Neighbors == 0 ? options : options with { Neighbors = Neighbors };
    }
}
