namespace FlagTrick.CApi;

/// <summary>flagtrick_problem_kind.</summary>
internal enum ProblemKind
{
    Pca = 0,
    Robust = 1,
    Angular = 2,
    TraceRatio = 3,
    Lda = 4,
    Spectral = 5,
    Adaptation = 6,
    Kernel = 7,
    Completion = 8,
    Custom = 9,
    LowRank = 10,
    Pls = 11,
    Cca = 12,
}

/// <summary>flagtrick_problem.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeProblem
{
    public nuint Size;
    public ProblemKind Kind;
    public AngularLoss Loss;
    public NativeSamples* Samples;
    public NativeSamples* Target;
    public int Classes;
    public int SearchDimension;
    public double Beta;
    public double Width;
    public double Compactness;
    public double Ridge;
    public NativeMatrix Numerator;
    public NativeMatrix Denominator;
    public NativeMatrix Affinity;
    public NativeMatrix LandmarkKernel;
    public nint Graph;
    public nint Similarity;
    public nint Penalty;
    public NativeArray<double> Coefficients;
    public NativeArray<double> Center;
    public delegate* unmanaged<void*, double*, double*, long, int> ApplyNumerator;
    public delegate* unmanaged<void*, double*, double*, long, int> ApplyDenominator;
    public delegate* unmanaged<void*, double*, double*, long, double*, int> Evaluate;
    public delegate* unmanaged<void*, double*, double*, double*, long, int> ApplyHessian;
    public delegate* unmanaged<void*, double*, double*, long, double*, int> EvaluateProjector;
    public void* User;
    public NativeArray<double> Widths;

    public readonly bool HasOperators => ApplyNumerator is not null || ApplyDenominator is not null;

    public readonly AdaptationSettings Adaptation => new()
    {
        Width = Arguments.Optional(Width),
        SearchDimension = Arguments.Optional(SearchDimension),
        Compactness = Compactness,
    };
}
