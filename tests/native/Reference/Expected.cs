namespace FlagTrick.NativeReference;

/// <summary>The file that the C++ tests compare with: on each line, a name and its numbers.</summary>
internal sealed class Expected(string path) : IDisposable
{
    private readonly StreamWriter writer = new(path);

    public void Add(string name, params ReadOnlySpan<double> values) =>
        writer.WriteLine($"{name} {string.Join(' ', values.ToArray())}");

    public void Add(string name, ReadOnlySpan<int> values) => Add(name, [.. values.ToArray().Select(Convert.ToDouble)]);

    public void Add(string name, float[] values) => Add(name, [.. values.Select(Convert.ToDouble)]);

    public void Add(string name, SolveResult result, ReadOnlySpan<double> basis) => Add(
        name,
        [
            (int)result.Solver, (int)result.Stop, result.Converged ? 1 : 0, result.SupportedDimensions,
            result.Iterations, result.Evaluations, result.Objective, result.Residual, .. basis,
        ]);

    public void Dispose() => writer.Dispose();
}
