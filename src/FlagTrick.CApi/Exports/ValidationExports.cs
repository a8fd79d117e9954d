namespace FlagTrick.CApi;

/// <summary>Chooses levels, and cross-validates predictors.</summary>
internal static unsafe class ValidationExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_dimensions_choose")]
    public static Status Choose(Method method, NativeSamples* samples, NativePredictorOptions* options, int* dimensions,
        long capacity, long* levels)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref long count = ref Arguments.Target(levels, "levels");
            Span<int> room = Arguments.Span(dimensions, capacity, "dimensions");
            NativePredictorOptions given = Sized.ReadOrDefault(options, "options");
            FitOptions fit = NativeFitOptions.Read(given.Fit).ToManaged();
            using var owner = new WorkspaceHandle(fit.Workspace);
            using var inputs = new Inputs(owner);
            int[] chosen =
                FlagMethod.Of(method).ChooseDimensions(inputs.Samples(samples), given.ToManaged(method, fit));
            Require.InRange(room.Length, chosen.Length, int.MaxValue, "capacity");
            chosen.CopyTo(room);
            count = chosen.Length;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_classifier_validate")]
    public static Status OfClassifier(Method method, NativeSamples* samples, int* dimensions, long levels,
        NativeValidationOptions* options, NativeValidation* result)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Size(result, "result");
            ValidationOptions given = Sized.ReadOrDefault(options, "options").ToManaged(method);
            using var owner = new WorkspaceHandle(given.Predictor!.Fit!.Workspace);
            using var inputs = new Inputs(owner);
            Samples rows = inputs.Samples(samples);
            Span<int> levelDimensions = Arguments.Span(dimensions, levels, "dimensions");
            ClassifierValidation found = CrossValidation.OfClassifier(rows, rows.Labels, levelDimensions, given);
            Sized.Write(result, new NativeValidation(found, null), "result");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_validate")]
    public static Status OfRegressor(Method method, NativeSamples* samples, double* targets, long targetsLength,
        int* dimensions, long levels, NativeValidationOptions* options, NativeValidation* result)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Size(result, "result");
            ValidationOptions given = Sized.ReadOrDefault(options, "options").ToManaged(method);
            using var owner = new WorkspaceHandle(given.Predictor!.Fit!.Workspace);
            using var inputs = new Inputs(owner);
            Samples rows = inputs.Samples(samples);
            Span<int> levelDimensions = Arguments.Span(dimensions, levels, "dimensions");
            Span<double> values = Arguments.Span(targets, targetsLength, "targets");
            RegressorValidation found = CrossValidation.OfRegressor(rows, values, levelDimensions, given);
            Sized.Write(result, new NativeValidation(null, found), "result");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
