namespace FlagTrick;

/// <summary>The directions of one table that covary most with a second table of the same rows.</summary>
/// <remarks>
/// The flag is that of <see cref="PlsProblem"/>, so it has at most as many vectors as the second table has columns. The
/// model predicts that table from the first, at any level. For the flag of the second table, swap the two.
/// </remarks>
/// <example>
/// <code>
/// double[] values = [.. rows.Cast&lt;double&gt;()];
/// var inputs = new MatrixView(values, rows.GetLength(0), 10, stride: 13);
/// var outputs = new MatrixView(values.AsSpan(10), rows.GetLength(0), 3, stride: 13);
/// FlagModel model = PartialLeastSquares.Fit(inputs, outputs, [1, 2]);
/// double[] predicted = new double[3];
/// model.PredictTarget(row.AsSpan(0, 10), predicted, dimension: 1);
/// </code>
/// </example>
public static class PartialLeastSquares
{
    /// <summary>Fits a model.</summary>
    /// <param name="samples">The first table, in whose features the flag lives, and the rows' weights.</param>
    /// <param name="target">The second table. It is centred and scaled as the first is.</param>
    /// <param name="dimensions">The levels. Empty gives 1, 2, 5, 10, as far as the tables share directions.</param>
    /// <param name="options">Everything else.</param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(
        Samples samples, Samples target, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Pls, samples, target, dimensions, options);
}

internal sealed class PlsMethod() : TwoViewMethod(Method.Pls)
{
    public override SolveResult Solve(
        Samples samples, Samples target, Fitter fitter, in SolveOptions options, Workspace workspace) =>
        PlsProblem.Solve(samples, target, fitter.Signature, fitter.Basis, workspace, options);
}
