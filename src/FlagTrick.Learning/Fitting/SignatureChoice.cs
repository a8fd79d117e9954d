using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Chooses a signature's dimensions from the data.</summary>
public static class SignatureChoice
{
    /// <summary>An eigenvalue's error is the square of this residual, far below any gap that matters.</summary>
    private const double SpectrumTolerance = 1e-3;

    /// <summary>A level whose voting weight is below this is dropped.</summary>
    private const double NegligibleWeight = 0.01;

    /// <summary>
    /// Puts a level at each gap that the Bayesian information criterion can tell from none: neighbours a and b differ
    /// when n ln((a + b)^2 / (4ab)) is at least 2 ln n. If no gap passes, the widest is the one level.
    /// </summary>
    /// <param name="variances">The leading eigenvalues of a covariance, falling; at least two.</param>
    /// <param name="sampleCount">The number n of rows behind them.</param>
    public static int[] FromSpectrum(ReadOnlySpan<double> variances, double sampleCount)
    {
        Require.InRange(variances.Length, 2, int.MaxValue, "The number of variances");
        Require.Finite(variances);
        Require.Positive(sampleCount);
        int resolved = Bases.CountResolved(variances);
        var dimensions = new List<int>();
        (int Dimension, double Evidence) widest = (1, 0);
        for (int dimension = 1; dimension < variances.Length; dimension++)
        {
            if (variances[dimension] > variances[dimension - 1])
            {
                throw Require.Error(nameof(variances), $"variances rises at index {dimension}, but must fall.");
            }

            double ratio =
                dimension < resolved ? variances[dimension] / variances[dimension - 1]
                : dimension == resolved ? 0
                : 1;
            double evidence = sampleCount * Math.Log((1 + ratio) * (1 + ratio) / (4 * ratio));
            widest = evidence > widest.Evidence ? (dimension, evidence) : widest;
            if (evidence > 0 && evidence >= 2 * Math.Log(sampleCount))
            {
                dimensions.Add(dimension);
            }
        }

        return dimensions.Count > 0 ? [.. dimensions] : [widest.Dimension];
    }

    /// <summary>
    /// Applies <see cref="FromSpectrum"/> to the covariance of the rows, preprocessed as the options say.
    /// </summary>
    public static int[] FromRows(Samples samples, int maxDimension = 10, FitOptions? options = null)
    {
        options ??= FitOptions.Default;
        using Workspace workspace = WorkspacePool.Shared.Rent(options.Workspace, samples.Peers);
        using Call call = Call.Begin(workspace, samples.Peers);
        Require.InRange(maxDimension, 1, int.MaxValue - 1);
        Require.InRange(samples.Features, 2, int.MaxValue, "The number of features");
        options.Validate();
        samples = options.Scale == Scaling.Whiten ? samples.ToDense(call.Arena) : samples;
        var preprocessor = new Preprocessor(PreprocessingRules.Usual, samples.Features, options);
        preprocessor.Learn(samples, options.Solve, call.Arena);
        var data = new RowData(preprocessor.Apply(samples, call.Arena), call.Arena);
        data.Survey(RowStorage.CachedIfSmall);
        double[] variances = new double[Math.Min(maxDimension + 1, data.Features)];
        var monitor = new SolveMonitor(options.Solve, peers: samples.Peers);
        var request = new LanczosRequest(variances.Length, 0, SpectrumTolerance, MaxSteps: 100)
        {
            Seed = options.Solve.Seed,
        };
        ScatterAxes.Solve(
            ref data, default, request, variances, call.Arena.Take(variances.Length, data.Features), ref monitor);
        call.Finish();
        return FromSpectrum(variances, data.Count);
    }

    /// <summary>
    /// A classifier's default levels: 1, 2, 5, 10 and, with 12 or more classes, min(classes - 1, 30), as far as they
    /// fit. LDA has classes - 1 separating directions.
    /// </summary>
    public static int[] ForClasses(int features, int classes)
    {
        const int MostSeparating = 30;
        Require.InRange(features, 2, int.MaxValue, "The number of features");
        Require.InRange(classes, 2, int.MaxValue, "The number of classes");
        int[] levels = [.. FlagMethod.UsualLevels, Math.Clamp(classes - 1, FlagMethod.UsualLevels[^1], MostSeparating)];
        return [.. levels.Select(level => Math.Min(level, features - 1)).Distinct()];
    }

    /// <summary>
    /// Fits a classifier with a level at every dimension, and keeps those whose voting weight is at least 1%.
    /// </summary>
    public static int[] ForClassifier<TLabel>(
        Samples samples, ReadOnlySpan<TLabel> labels, int maxDimension = 10, PredictorOptions? options = null)
        where TLabel : IComparable<TLabel>, IParsable<TLabel>
    {
        Require.InRange(maxDimension, 1, int.MaxValue);

        // The kernel voter sees the whole row, so it says nothing of a level.
        options ??= PredictorOptions.Default;
        samples = samples.ToDense(options.Fit?.Workspace.MaxBytes);
        Voters voters = options.ChooseVoters();
        voters = voters == Voters.Kernel ? Voters.Neighbors | Voters.Gaussian : voters & ~Voters.Kernel;
        options = options with { Blend = Blend.Optimal, Voters = voters };
        int space = FlagMethod.Of(options.Method).SpaceOf(samples, options.Fit ?? FitOptions.Default).Size;
        int[] fine = [.. Enumerable.Range(1, Math.Clamp(space - 1, 1, maxDimension))];
        double[] weights = FlagClassifier.Fit(samples, labels, fine, options).Weights.ToArray();
        int[] kept = [.. fine.Where(dimension => weights[dimension] >= NegligibleWeight)];
        return kept.Length > 0 ? kept : [1];
    }

    /// <inheritdoc cref="ForClassifier{TLabel}(Samples, ReadOnlySpan{TLabel}, int, PredictorOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static int[] ForClassifier<TLabel>(
        Samples samples,
        IEnumerable<TLabel> labels,
        int maxDimension = 10,
        PredictorOptions? options = null)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        ForClassifier(samples, Lists.Copy(labels), maxDimension, options);

    internal static ArgumentException NoRule(FormattableString method) => Require.Error(
        "dimensions", $"The choice of {"dimensions"} from the rows has no rule for {method}. Give them, such as 1,2.");
}
