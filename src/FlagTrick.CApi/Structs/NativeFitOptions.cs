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
    public double FalseAlarmRate;
    public int CountsClusters;
    public int MedianWidth;
    public NativeArray<nint> TargetNames;
    public double Memory;
    public NativeArray<int> Matches;

    public static NativeFitOptions Read(NativeFitOptions* options) => Sized.ReadOrDefault(options, "fit options");

    public readonly FitOptions ToManaged()
    {
        double[] weights = LevelWeights.Span("level_weights").ToArray();
        return new FitOptions
        {
            Center = Center,
            Scale = Scale,
            LevelWeights = weights.Length == 0 ? null : weights,
            FeatureNames = Names(FeatureNames, "feature_names"),
            TargetNames = Names(TargetNames, "target_names"),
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
            FalseAlarmRate = Arguments.Optional(FalseAlarmRate),
            CountsClusters = CountsClusters != 0,
            MedianWidth = MedianWidth != 0,
            Memory = Arguments.Optional(Memory),
            Matches = Matches.Span("matches").ToArray() is [_, ..] matches ? matches : null,
        };
    }

    public readonly FlagModel Fit(
        Method method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions options, Inputs inputs)
    {
        var definition = FlagMethod.Of(method);
        bool needsLabels = definition.Has(MethodTraits.NeedsLabels);
        bool readsGraphs = definition.Has(MethodTraits.NeedsGraph)
            || (Scatters is not null && definition.Options.Contains(MethodOption.Graphs.Name));
        int classes = needsLabels ? Classes : 0;
        if (needsLabels && classes == 0 && (samples.Source is not null || samples.AllReduce is not null))
        {
            throw Require.Error("classes", $"{"classes"} is 0, but {method} from a source or an all-reduce needs it.");
        }

        // Without a bound, the labels may be any integers.
        bool separates = definition.Has(MethodTraits.SeparatesClasses) && !samples.Labels.IsEmpty && !readsGraphs;
        if (classes == 0 && (needsLabels || separates))
        {
            return Fitter.Fit(method, samples, samples.Labels, dimensions, options);
        }

        GraphCriterion? graphs = readsGraphs ? Sized.Read(Scatters, "scatters").ToCriterion() : null;
        bool hasTarget = definition.Has(MethodTraits.NeedsTarget | MethodTraits.PredictsValues)
            || (definition.Has(MethodTraits.TakesQueries) && Target is not null);
        return ModelFit.Run(
            new(definition, samples, dimensions, options)
            {
                Target = hasTarget ? inputs.Target(Target) : default,
                Classes = classes,
                Graphs = graphs,
            });
    }

    private static string[]? Names(NativeArray<nint> array, string member) =>
        array.Span(member).ToArray() is [_, ..] names
            ? Array.ConvertAll(names, name => Arguments.Text((byte*)name, $"A name in {member}"))
            : null;
}
