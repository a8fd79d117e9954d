namespace FlagTrick;

/// <summary>Serves a row of floats through the form for doubles, with no allocation.</summary>
internal static class Widened
{
    public static TResult Run<TState, TResult>(
        TState state,
        ReadOnlySpan<float> row,
        Span<float> results,
        Func<TState, ReadOnlySpan<double>, Span<double>, TResult> serve)
    {
        using var scratch =
            new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length + results.Length);
        Span<double> wide = scratch.Take(row.Length), outputs = scratch.Take(results.Length);
        Vectors.Convert(row, wide);
        TResult result = serve(state, wide, outputs);
        Vectors.Convert<double, float>(outputs, results);
        return result;
    }

    public static void Run<TState>(
        TState state,
        ReadOnlySpan<float> row,
        Span<float> results,
        Action<TState, ReadOnlySpan<double>, Span<double>> serve) =>
        Run((state, serve), row, results, static (call, wide, outputs) =>
        {
            call.serve(call.state, wide, outputs);
            return true;
        });

    public static double[] Copy(ReadOnlySpan<float> values)
    {
        double[] wide = new double[values.Length];
        Vectors.Convert(values, wide.AsSpan());
        return wide;
    }
}
