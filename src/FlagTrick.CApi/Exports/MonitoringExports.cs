namespace FlagTrick.CApi;

/// <summary>False-alarm rates, p-values, and the T2 and Q statistics.</summary>
internal static unsafe class MonitoringExports
{
    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_with_false_alarm_rate")]
    public static Status WithFalseAlarmRate(nint model, double rate, nint* result)
    {
        using var scope = ExportScope.Begin();
        try
        {
            ref nint created = ref Arguments.NewHandle(result, "result");
            created = ModelHandle.Derive(model, flag => flag.WithFalseAlarmRate(rate));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_p_value")]
    public static Status PValue(nint model, double score, double* result)
    {
        using var scope = ExportScope.Begin();
        try
        {
            Arguments.Target(result, "p_value") = ModelHandle.Get(model).PValue(score);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_statistics")]
    public static Status Statistics(nint handle, NativeMatrix* matrix, double* t2, double* q, long length)
    {
        using var scope = ExportScope.Begin();
        try
        {
            FlagModel model = ModelHandle.Get(handle);
            var rows = NativeMatrix.Read(matrix, "rows");
            int levels = model.Signature.Dimensions.Length;
            return Serving.EachRow<StatisticsServer, double>(
                rows,
                RowRule.Of(model),
                new(model, new(t2, length, rows.Rows, levels, "t2"), new(q, length, rows.Rows, levels, "q")));
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private readonly struct StatisticsServer(FlagModel model, Results<double> t2, Results<double> q)
        : IRowServer<double>
    {
        public void Serve(ReadOnlySpan<double> row, int index) => model.Statistics(row, t2[index], q[index]);
    }
}
