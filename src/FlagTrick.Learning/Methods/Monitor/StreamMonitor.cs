using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>Learns from a history in time order what a stream does, so that its faults can raise alarms.</summary>
/// <remarks>
/// The model is immutable and shared. Each stream is given, row by row, to a <see cref="MonitorState"/> of its own. The
/// model's own <c>Score</c> knows no past, so it judges a row as the first of a new stream, and misses most faults.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = StreamMonitor.Fit(rows);
/// var pump = new MonitorState(model);
/// double score = pump.Update(row);
/// if (pump.IsAlarm)
/// {
///     double[] shares = new double[model.Features];
///     AlarmKind kind = pump.Explain(shares);
/// }
/// </code>
/// </example>
public static class StreamMonitor
{
    /// <summary>Fits a monitor.</summary>
    /// <param name="samples">
    /// At least 100 rows in time order, in memory and without weights. NaN is a missing cell. If they have
    /// <see cref="Samples.Labels"/>, the rows of each label are a stream of their own, such as one machine's.
    /// </param>
    /// <param name="dimensions">
    /// The levels of the errors' flag. Empty gives 1, 2, 5, 10, 20, as far as they fit.
    /// </param>
    /// <param name="options">
    /// Everything else; see <see cref="FitOptions.FalseAlarmRate"/> and <see cref="FitOptions.Memory"/>.
    /// </param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Monitor, samples, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>
    /// The monitor: about how many rows a lasting fault takes to become normal, for each deviation of its size; from
    /// 16, and by default 3,000. A drift too slow to raise an alarm is followed 8 times as quickly. With infinity
    /// neither is.
    /// </summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public double? Memory { get; set; }
}

internal sealed class MonitorMethod() : FlagMethod(
    Method.Monitor,
    MethodTraits.AcceptsMissing | MethodTraits.ReadsOrder,
    MethodOption.FalseAlarmRate,
    new MethodOption(nameof(FitOptions.Memory), options => options.Memory is not null))
{
    internal override bool AllowsOneFeature => true;

    internal override bool CanPredict => false;

    internal override int FewestRows => History.FewestRows;

    internal override PreprocessingRules Preprocessing { get; } = new() { Units = Units.Solved };

    internal override string[] Parts { get; } = [MonitorModel.Part];

    private protected override IEnumerable<MethodOption> Unread { get; } =
    [
        new(nameof(FitOptions.Center), options => options.Center != Centering.Automatic),
        new(nameof(FitOptions.Scale), options => options.Scale != Scaling.Automatic),
        .. MethodOption.OtherSolvers,
    ];

    internal override FlagSpace SpaceOf(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("A monitor", allowWeights: false);
        return base.SpaceOf(samples, options);
    }

    internal override int[] DefaultDimensions(Samples samples, FitOptions options) => [.. UsualLevels, 20];

    // The fit has a closed form, so it starts from nothing.
    internal override void CheckWarmStart(FlagModel start, Signature signature)
    {
    }

    // A direction with no variance gets a floor, and is watched like any other.
    internal override bool Heeds(FitWarningKind kind) => kind != FitWarningKind.UnsupportedDimensions;

    internal override Fitter CreateFitter(FitPlan plan) => new MonitorFitter(plan);

    internal override FlagModel Rehearse(Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options)
    {
        FlagModel model = StreamMonitor.Fit(rows, dimensions, options);
        var state = new MonitorState(model);
        state.Update(rows.Rows, new double[rows.Count]);
        state.Update(new float[model.Features]);
        state.Explain(new double[model.Features]);
        return model;
    }

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result)
    {
        var monitor = MonitorModel.Read(reader, flag);
        return new ModelContents(Method, new MonitorEmbedding(flag, monitor), result).With(monitor);
    }

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels)
    {
        Require.Probability(options.FalseAlarmRate ?? 0.5, nameof(options.FalseAlarmRate));
        if (options.Memory is double memory and not >= MonitorSteps.Window)
        {
            Require.OutOfRange(nameof(options.Memory), memory, $"at least {MonitorSteps.Window}");
        }
    }

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        FitPlan.Create(this, samples, [], options, classes: 0).Signature.Dimensions.ToArray();
}
