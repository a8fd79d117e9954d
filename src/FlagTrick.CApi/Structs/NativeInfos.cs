namespace FlagTrick.CApi;

/// <summary>flagtrick_library_info.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeLibraryInfo(byte* version, byte* instructionSet)
{
    public readonly nuint Size = (nuint)sizeof(NativeLibraryInfo);
    public readonly byte* Version = version;
    public readonly byte* InstructionSet = instructionSet;
    public readonly long VectorBits = Backend.VectorBits;
    public readonly long AllocatedBytes = GC.GetAllocatedBytesForCurrentThread();
    public readonly long Collections = GC.CollectionCount(0);
}

/// <summary>flagtrick_backend_info.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeBackendInfo(Backend backend, Pinned pinned)
{
    public readonly nuint Size = (nuint)sizeof(NativeBackendInfo);
    public readonly BackendKind Kind = backend.Kind;
    public readonly byte* Version = pinned.Text(backend.Version);
    public readonly byte* Path = pinned.Text(backend.Path);
}

/// <summary>flagtrick_signature_info.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeSignatureInfo(Signature signature, Pinned pinned)
{
    public readonly nuint Size = (nuint)sizeof(NativeSignatureInfo);
    public readonly long Features = signature.Features;
    public readonly long Dimension = signature.Dimension;
    public readonly long Levels = signature.Dimensions.Length;
    public readonly int* Dimensions = pinned.Copy(signature.Dimensions);
    public readonly double* LevelWeights = pinned.Copy(signature.LevelWeights);
    public readonly double* VectorWeights = pinned.Copy(signature.VectorWeights);
}

/// <summary>flagtrick_model_info.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeModelInfo(FlagModel model, Pinned pinned)
{
    public readonly nuint Size = (nuint)sizeof(NativeModelInfo);
    public readonly Method Method = model.Method;
    public readonly int GraphComponents = model.GraphComponents;
    public readonly long Features = model.Features;
    public readonly double Threshold = model.Threshold;
    public readonly NativeSignatureInfo* Signature = pinned.Copy([new NativeSignatureInfo(model.Signature, pinned)]);
    public readonly NativeSolveResult* Result = pinned.Copy([new NativeSolveResult(model.Result)]);
    public readonly double* Basis = pinned.Copy(model.Basis);
    public readonly double* Components = pinned.Copy(model.Components);
    public readonly double* Center = pinned.Copy(model.Center);
    public readonly double* Scale = pinned.Copy(model.Scale);
    public readonly double* ExplainedVariance = pinned.Copy(model.ExplainedVariance);
    public readonly nint* FeatureNames = pinned.Texts(model.FeatureNames);
    public readonly int* ClusterLabels = pinned.Copy(model.ClusterLabels);
    public readonly long ClusterLabelsLength = model.ClusterLabels.Length;
    public readonly NativeWarning* Warnings =
        pinned.Copy<NativeWarning>([.. model.Warnings.Select(warning => new NativeWarning(warning, pinned))]);

    public readonly long WarningsLength = model.Warnings.Count;
    public readonly long GraphNeighbors = model.GraphNeighbors;
    public readonly long Targets = model.Targets;
    public readonly nint* TargetNames = pinned.Texts(model.TargetNames);
    public readonly nint* ChoiceNames = pinned.Texts(model.Choices.Keys);
    public readonly nint* ChoiceValues = pinned.Texts(model.Choices.Values);
    public readonly long ChoicesLength = model.Choices.Count;
    public readonly double* Recall = pinned.Copy(model.Recall);
    public readonly double* PcaRecall = pinned.Copy(model.PcaRecall);
}

/// <summary>flagtrick_column.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeColumn(InputColumn column, Pinned pinned)
{
    public readonly byte* Name = pinned.Text(column.Name);
    public readonly nint* Categories = pinned.Texts(column.Categories);
    public readonly int Length = column.Length;
    public readonly ColumnKind Kind = column.Kind;
}

/// <summary>flagtrick_warning.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeWarning(FitWarning warning, Pinned pinned)
{
    public readonly byte* Message = pinned.Text(Spelling.Text(warning.Message));
    public readonly byte* Subject = pinned.Text(Spelling.Subject(warning.Message));
    public readonly FitWarningKind Kind = warning.Kind;
}

/// <summary>flagtrick_predictor_info.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativePredictorInfo(
    ReadOnlySpan<double> weights, ReadOnlySpan<int> classes, ReadOnlySpan<string> names, Pinned pinned)
{
    public readonly nuint Size = (nuint)sizeof(NativePredictorInfo);
    public readonly double* Weights = pinned.Copy(weights);
    public readonly long WeightsLength = weights.Length;
    public readonly int* Classes = pinned.Copy(classes);
    public readonly nint* ClassNames = pinned.Texts(names.ToArray());
    public readonly long ClassesLength = classes.Length;
}
