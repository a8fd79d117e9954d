namespace FlagTrick.CApi;

/// <summary>flagtrick_validation_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeValidationOptions
{
    public nuint Size;
    public int Folds;
    public int Shuffles;
    public NativePredictorOptions* Predictor;

    public readonly ValidationOptions ToManaged(Method method)
    {
        NativePredictorOptions given = Sized.ReadOrDefault(Predictor, "predictor");
        var options = new ValidationOptions
        {
            Shuffles = Shuffles != 0,
            Predictor = given.ToManaged(method, NativeFitOptions.Read(given.Fit).ToManaged()),
        };
        return Folds == 0 ? options : options with { Folds = Folds };
    }
}

/// <summary>flagtrick_validation.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeValidation(ClassifierValidation? classes, RegressorValidation? values)
{
    public readonly nuint Size = (nuint)sizeof(NativeValidation);
    public readonly double Accuracy = classes?.Weighted.Accuracy ?? double.NaN;
    public readonly double CrossEntropy = classes?.Weighted.CrossEntropy ?? double.NaN;
    public readonly double BaselineAccuracy = classes?.Baseline.Accuracy ?? double.NaN;
    public readonly double BaselineCrossEntropy = classes?.Baseline.CrossEntropy ?? double.NaN;
    public readonly double RSquared = values?.RSquared ?? double.NaN;
    public readonly double RootMeanSquareError = values?.RootMeanSquareError ?? double.NaN;
    public readonly double MeanAbsoluteError = values?.MeanAbsoluteError ?? double.NaN;
}
