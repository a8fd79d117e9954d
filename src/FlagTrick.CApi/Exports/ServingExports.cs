using System.Numerics;

namespace FlagTrick.CApi;

/// <summary>Applies a model to rows.</summary>
internal static unsafe class ServingExports
{
    /// <summary>How many results a row has.</summary>
    private enum Width
    {
        One,
        Features,
        Chosen,

        /// <summary>One for each feature, from a row of coordinates.</summary>
        Restored,

        /// <summary>One for each feature, from a row that may have gaps.</summary>
        Filled,
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_transform")]
    public static Status Transform(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model,
            rows,
            results,
            length,
            Width.Chosen,
            static (flag, row, result) => flag.Transform(row, result),
            FlagModel.TransformPart);

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_transform_float")]
    public static Status TransformFloat(nint model, NativeMatrix* rows, float* results, long length) =>
        Serve<float, float>(
            model,
            rows,
            results,
            length,
            Width.Chosen,
            static (flag, row, result) => flag.Transform(row, result),
            FlagModel.TransformPart);

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_transform_unit")]
    public static Status TransformUnit(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model, rows, results, length, Width.Chosen, static (flag, row, result) => flag.TransformUnit(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_transform_unit_float")]
    public static Status TransformUnitFloat(nint model, NativeMatrix* rows, float* results, long length) =>
        Serve<float, float>(
            model, rows, results, length, Width.Chosen, static (flag, row, result) => flag.TransformUnit(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_score")]
    public static Status Score(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model,
            rows,
            results,
            length,
            Width.One,
            static (flag, row, result) => result[0] = flag.Score(row),
            FlagModel.ScorePart);

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_score_float")]
    public static Status ScoreFloat(nint model, NativeMatrix* rows, float* results, long length) =>
        Serve<float, float>(
            model,
            rows,
            results,
            length,
            Width.One,
            static (flag, row, result) => result[0] = flag.Score(row),
            FlagModel.ScorePart);

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_reconstruct")]
    public static Status Reconstruct(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model, rows, results, length, Width.Restored, static (flag, row, result) => flag.Reconstruct(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_reconstruct_float")]
    public static Status ReconstructFloat(nint model, NativeMatrix* rows, float* results, long length) =>
        Serve<float, float>(
            model, rows, results, length, Width.Restored, static (flag, row, result) => flag.Reconstruct(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_project")]
    public static Status Project(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model, rows, results, length, Width.Features, static (flag, row, result) => flag.Project(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_project_float")]
    public static Status ProjectFloat(nint model, NativeMatrix* rows, float* results, long length) =>
        Serve<float, float>(
            model, rows, results, length, Width.Features, static (flag, row, result) => flag.Project(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_impute")]
    public static Status Impute(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model, rows, results, length, Width.Filled, static (flag, row, result) => flag.Impute(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_impute_float")]
    public static Status ImputeFloat(nint model, NativeMatrix* rows, float* results, long length) =>
        Serve<double, float>(
            model, rows, results, length, Width.Filled, ImputeAsFloat);

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_explain")]
    public static Status Explain(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model, rows, results, length, Width.Features, static (flag, row, result) => flag.Explain(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_assign_cluster")]
    public static Status AssignCluster(nint model, NativeMatrix* rows, int* results, long length) =>
        Serve<double, int>(
            model, rows, results, length, Width.One, static (flag, row, result) => result[0] = flag.AssignCluster(row));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_repair")]
    public static Status Repair(nint model, NativeMatrix* rows, double* results, long length) =>
        Serve<double, double>(
            model, rows, results, length, Width.Features, static (flag, row, result) => flag.Repair(row, result));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_predict_target")]
    public static Status PredictTarget(nint model, NativeMatrix* rows, int dimension, double* results, long length)
    {
        using var scope = ExportScope.Begin();
        try
        {
            FlagModel flag = ModelHandle.Get(model);
            var matrix = NativeMatrix.Read(rows, "rows");
            var output = new Results<double>(results, length, matrix.Rows, flag.RequireTarget().Targets, "The output");
            var server = new TargetServer(flag, output, Arguments.Optional(dimension));
            return Serving.EachRow<TargetServer, double>(matrix, RowRule.Of(flag), server);
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private static void ImputeAsFloat(FlagModel model, ReadOnlySpan<double> row, Span<float> result)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], result.Length);
        Span<double> filled = scratch.Take(result.Length);
        model.Impute(row, filled);
        Vectors.Convert<double, float>(filled, result);
    }

    private static Status Serve<T, TResult>(
        nint handle,
        NativeMatrix* matrix,
        TResult* values,
        long length,
        Width width,
        Action<FlagModel, ReadOnlySpan<T>, Span<TResult>> serve,
        RowWork<FlagModel, TResult>? serveMany = null)
        where T : unmanaged, INumberBase<T>
        where TResult : unmanaged
    {
        using var scope = ExportScope.Begin();
        try
        {
            FlagModel model = ModelHandle.Get(handle);
            var rows = NativeMatrix.Read(matrix, "rows");
            RowRule rule = width == Width.Restored ? default
                : width == Width.Filled ? new(model.Features, Gaps.Some)
                : RowRule.Of(model);
            if (rule.RefusesLength(rows))
            {
                return Status.InvalidArgument;
            }

            int count = width switch
            {
                Width.One => 1,
                Width.Chosen => (int)Math.Clamp(length / Math.Max(rows.Rows, 1), 1, model.Signature.Dimension),
                _ => model.Features,
            };
            var results = new Results<TResult>(values, length, rows.Rows, count, "The output");
            if (serveMany is null || rows.IsColumnMajor || rows.Rows < BlockServer<T>.FewestRows)
            {
                return Serving.EachRow<ModelServer<T, TResult>, T>(rows, rule, new(model, results, serve));
            }

            // The output may be longer than a span.
            for (int first = 0, height; first < rows.Rows; first += height)
            {
                height = (int)Math.Min(rows.Rows - first, int.MaxValue / count);
                serveMany(model, rows.View(null).Data.Slice(first, height), results.Slice(first, height), first);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private readonly struct TargetServer(FlagModel model, Results<double> results, int? dimension) : IRowServer<double>
    {
        public void Serve(ReadOnlySpan<double> row, int index) => model.PredictTarget(row, results[index], dimension);
    }

    private readonly struct ModelServer<T, TResult>(
        FlagModel model, Results<TResult> results, Action<FlagModel, ReadOnlySpan<T>, Span<TResult>> serve)
        : IRowServer<T>
        where TResult : unmanaged
    {
        public void Serve(ReadOnlySpan<T> row, int index) => serve(model, row, results[index]);
    }
}
