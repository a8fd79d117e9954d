namespace FlagTrick.CApi;

/// <summary>flagtrick_fit_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeFitOptions
{
    public nuint Size;
    public Centering Center;
    public Scaling Scale;
    public NativeArray<double> LevelWeights;
    public NativeArray<nint> FeatureNames;
    public double Contamination;
    public nint WarmStart;
    public NativeSolveOptions* Solve;
    public NativeWorkspaceOptions* Workspace;
    public NativeSamples* Target;
    public NativeScatters* Scatters;
    public int Classes;
    public int Clusters;
    public int GraphNeighbors;
    public KernelKind Kernel;
    public int Degree;
    public int Landmarks;
    public int SearchDimension;
    public AngularLoss Loss;
    public double Beta;
    public double Width;
    public double Compactness;
    public double Ridge;

    public static NativeFitOptions Read(NativeFitOptions* options) => Sized.ReadOrDefault(options, "fit options");

    public readonly FitOptions ToManaged()
    {
        double[] weights = LevelWeights.Span("level_weights").ToArray();
        nint[] names = FeatureNames.Span("feature_names").ToArray();
        return new FitOptions
        {
            Center = Center,
            Scale = Scale,
            LevelWeights = weights.Length == 0 ? null : weights,
            FeatureNames = names.Length == 0 ? null : Array.ConvertAll(names, Name),
            Contamination = Arguments.Optional(Contamination),
            WarmStart = Handles.GetOrNull<ModelHandle>(WarmStart, "warm_start")?.Model,
            Solve = Sized.ReadOrDefault(Solve, "solve options").ToManaged(new ObserverAdapter()),
            Workspace = NativeWorkspaceOptions.Read(Workspace),
            Clusters = Arguments.Optional(Clusters),
            GraphNeighbors = Arguments.Optional(GraphNeighbors),
            Kernel = Kernel,
            Degree = Arguments.Optional(Degree) ?? FitOptions.Default.Degree,
            Landmarks = Arguments.Optional(Landmarks),
            SearchDimension = Arguments.Optional(SearchDimension),
            Loss = Loss,
            Beta = Beta,
            Width = Arguments.Optional(Width),
            Compactness = Compactness,
            Ridge = Arguments.Optional(Ridge),
        };
    }

    public readonly FlagModel Fit(
        Method method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions options, Inputs inputs)
    {
        Require.Defined(method);
        return method switch
        {
            Method.Pca => NestedPca.Fit(samples, dimensions, options),
            Method.Robust => RobustPca.Fit(samples, dimensions, options),
            Method.Angular => AngularPca.Fit(samples, dimensions, options),
            Method.Complete => MatrixCompletion.Fit(samples, dimensions, options),
            Method.Cluster => SpectralClustering.Fit(samples, dimensions, options),
            Method.Adapt => DomainAdaptation.Fit(samples, inputs.Target(Target), dimensions, options),
            Method.Lda when Classes != 0 => Lda.Fit(samples, Classes, dimensions, options),
            Method.Lda when samples.Source is not null || samples.AllReduce is not null =>
                throw Require.Error("classes", $"classes is 0, but LDA from a source or an all-reduce needs it."),
            Method.Lda => Lda.Fit(samples, samples.Labels, dimensions, options),
            Method.Kernel when Scatters is not null =>
                Sized.Read(Scatters, "scatters").FitKernel(samples, dimensions, options),
            Method.Kernel when samples.Labels.IsEmpty => KernelEmbedding.Fit(samples, dimensions, options),
            Method.Kernel => KernelEmbedding.FitLda(samples, samples.Labels, dimensions, options),
            _ => Sized.Read(Scatters, "scatters").Fit(samples, dimensions, options),
        };
    }

    private static string Name(nint name) => Arguments.Text((byte*)name, "A name in feature_names");
}
