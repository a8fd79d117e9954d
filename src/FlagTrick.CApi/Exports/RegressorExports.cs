using System.Numerics;

namespace FlagTrick.CApi;

/// <summary>Multilevel regressors.</summary>
internal static unsafe class RegressorExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_fit")]
    public static Status Fit(
        Method method,
        NativeSamples* samples,
        double* targets,
        long targetsLength,
        int* dimensions,
        long levels,
        NativePredictorOptions* options,
        nint* regressor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(regressor, "regressor");
            Span<double> values = Arguments.Span(targets, targetsLength, "targets");
            Span<int> levelDimensions = Arguments.Span(dimensions, levels, "dimensions");
            NativePredictorOptions given = Sized.ReadOrDefault(options, "options");
            FitOptions fit = NativeFitOptions.Read(given.Fit).ToManaged();
            using var owner = new WorkspaceHandle(fit.Workspace);
            using var inputs = new Inputs(owner);
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            var fitted =
                FlagRegressor.Fit(inputs.Samples(samples), values, levelDimensions, given.ToManaged(method, fit));
            created = Handles.Add(new RegressorHandle(fitted) { Memory = memory });
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_load")]
    public static Status Load(byte* path, nint* regressor)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(regressor, "regressor");
            var memory = ModelMemory.Create();
            using Recycler.Scope building = Recycler.BuildOn(memory.Loan);
            var loaded = FlagRegressor.Load(Arguments.Text(path, "path"));
            created = Handles.Add(new RegressorHandle(loaded) { Memory = memory });
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_save")]
    public static Status Save(nint regressor, byte* path)
    {
        using var scope = ExportScope.Begin();
        try
        {
            RegressorHandle.Get(regressor).Regressor.Save(Arguments.Text(path, "path"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_describe")]
    public static Status Describe(nint regressor, NativePredictorInfo* info)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Sized.Write(info, RegressorHandle.Get(regressor).Info, "info");
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_model")]
    public static Status Model(nint regressor, nint* model)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(model, "model");
            var owner = RegressorHandle.Get(regressor);
            created = ModelHandle.Add(owner.Regressor.Model, owner.Memory);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_predict")]
    public static Status Predict(nint regressor, NativeMatrix* rows, double* estimates, long length) =>
        Serve(regressor, rows, estimates, length, static (fitted, row) => fitted.Predict(row));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_regressor_predict_float")]
    public static Status PredictFloat(nint regressor, NativeMatrix* rows, float* estimates, long length) =>
        Serve(regressor, rows, estimates, length, static (fitted, row) => fitted.Predict(row));

    private static Status Serve<T>(
        nint handle, NativeMatrix* matrix, T* estimates, long length, Func<FlagRegressor, ReadOnlySpan<T>, T> predict)
        where T : unmanaged, INumberBase<T>
    {
        using var scope = ExportScope.Begin();
        try
        {
            FlagRegressor regressor = RegressorHandle.Get(handle).Regressor;
            var rows = NativeMatrix.Read(matrix, "rows");
            var results = new Results<T>(estimates, length, rows.Rows, 1, "estimates");
            return Serving.EachRow<Server<T>, T>(rows, RowRule.Of(regressor.Model), new(regressor, results, predict));
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private readonly struct Server<T>(
        FlagRegressor regressor, Results<T> estimates, Func<FlagRegressor, ReadOnlySpan<T>, T> predict) : IRowServer<T>
        where T : unmanaged
    {
        public void Serve(ReadOnlySpan<T> row, int index) => estimates[index][0] = predict(regressor, row);
    }
}
