namespace FlagTrick.CApi;

/// <summary>Applies a model to sparse rows.</summary>
internal static unsafe class SparseExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_transform_sparse")]
    public static Status Transform(nint model, NativeSparse* rows, double* results, long length) =>
        Serve(model, rows, results, length, static (flag, view, output) => flag.Transform(view, output));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_score_sparse")]
    public static Status Score(nint model, NativeSparse* rows, double* results, long length) =>
        Serve(model, rows, results, length, static (flag, view, output) => flag.Score(view, output));

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_impute_sparse")]
    public static Status Impute(nint model, NativeSparse* rows, double* results, long length) =>
        Serve(model, rows, results, length, static (flag, view, output) => flag.Impute(view, output));

    private static Status Serve(
        nint model, NativeSparse* rows, double* results, long length, Action<FlagModel, SparseView, Span<double>> serve)
    {
        using var scope = ExportScope.Begin();
        try
        {
            serve(ModelHandle.Get(model), Arguments.Target(rows, "rows").View(),
                Arguments.Span(results, length, "the output"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }
}
