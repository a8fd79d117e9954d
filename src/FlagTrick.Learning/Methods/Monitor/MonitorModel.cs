using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>
/// All that a monitor has learned. It predicts a row from the stream's past, whitens the errors, and scores them by a
/// <see cref="ScoreRule"/>. It never changes; a stream's state is passed in.
/// </summary>
internal sealed partial class MonitorModel : ModelOutput
{
    public const string Part = "monitor";

    /// <summary>Why a monitor has no graph.</summary>
    public const string WhyNoGraph = "it keeps a state for each stream, as only a C header can";

    /// <summary>
    /// A stuck feature scores from 2 to 8 times the usual threshold, rising with the length of its run.
    /// </summary>
    private const double StuckScore = 2, LongestRun = 4;

    /// <summary>
    /// A stream is calm while it scores below the top tenth of ordinary rows. Its levels are then followed 8 times as
    /// quickly, so that a slow drift never builds up to an alarm, while a sudden step stays one.
    /// </summary>
    private const double CalmShare = 0.1, CalmSpeed = 8;

    private readonly FittedLanes[] lanes;
    private readonly double[] factorVectors, loadingVectors;
    private readonly VectorTable<double> factors, loadings;
    private readonly ErrorFlag flag;
    private readonly double memory, rate, calmRate, calm;

    /// <param name="lanes">What it knows of each feature.</param>
    /// <param name="factors">Principal axes of the standardised rows.</param>
    /// <param name="loadings">What the last row's coordinate along each of those adds to the prediction.</param>
    /// <param name="flag">Whitens the errors.</param>
    /// <param name="rule">Makes the score.</param>
    /// <param name="curve">The scores of held-out blocks.</param>
    /// <param name="memory">The rows over which it adapts.</param>
    public MonitorModel(
        FittedLanes[] lanes,
        double[] factors,
        double[] loadings,
        ErrorFlag flag,
        ScoreRule rule,
        FalseAlarmCurve curve,
        double memory)
    {
        (this.lanes, factorVectors, loadingVectors, this.flag) = (lanes, factors, loadings, flag);
        (Features, Rule, Curve) = (flag.Basis.Length / (flag.Gains.Length - 1), rule, curve);
        (this.factors, this.loadings) = (new(factors, Features), new(loadings, Features));
        (this.memory, rate, UsualThreshold) = (memory, 1 / memory, curve.ScoreAt(FalseAlarmCurve.UsualRate));
        (calm, calmRate) = (curve.ScoreAt(CalmShare), Math.Min(CalmSpeed / memory, 1 / MonitorSteps.Window));
    }

    public int Features { get; }

    public ReadOnlySpan<FittedLanes> Lanes => lanes;

    public ScoreRule Rule { get; }

    public FalseAlarmCurve Curve { get; }

    /// <summary>The threshold at the usual false-alarm rate, whichever one the model has.</summary>
    public double UsualThreshold { get; }

    /// <summary>Tells this fit from others, so that a saved state is not resumed under the wrong model.</summary>
    public string Fingerprint => field ??= Convert.ToHexStringLower(
        XxHash64.Hash(MemoryMarshal.AsBytes(LaneTable.ToTable<FittedLanes>(lanes, Features).AsSpan())));

    /// <summary>The monitor of a model, or an error that says how to get one.</summary>
    public static MonitorModel Of(FlagModel model) => Require.NotNull(model).Contents.Output<MonitorModel>()
        ?? throw Require.Error(
            nameof(model), $"A {model.Method} model keeps no state of a stream. Use {nameof(StreamMonitor):term}.");

    public static MonitorModel Read(ModelReader reader, StoredFlag stored)
    {
        int features = stored.Preprocessing.Features, count = reader.Rows("monitor_factors");
        double[] table = reader.Array("monitor_features", LaneTable.Fields<FittedLanes>(), features);
        double[] factors = reader.Array("monitor_factors", count, features);
        double[] loadings = reader.Array("monitor_loadings", count, features);
        double[] gains = reader.Array("monitor_gains", stored.Signature.Dimension + 1);
        double[] units = reader.Positives("monitor_units", 4);
        double memory = reader.Number("memory");
        ModelReader.Check(
            reader.Parts.Contains(Part) && memory >= MonitorSteps.Window && !stored.Preprocessing.Whitens
                && Vectors.MaxAbs(factors) + Vectors.MaxAbs(loadings) + Vectors.MaxAbs(gains) < 1e10,
            "its monitor is out of range");
        return new(
            LaneTable.FromTable<FittedLanes>(table, features),
            factors,
            loadings,
            new ErrorFlag(features, stored.Basis, gains),
            new(units[0], units[1], units[2], units[3]),
            FalseAlarmCurve.Read(reader),
            memory);
    }

    /// <summary>Sets a state to that of a stream with no past.</summary>
    public void Reset(Span<StreamLanes> stream, out StreamSums sums)
    {
        sums = new();
        for (int block = 0; block < lanes.Length; block++)
        {
            stream[block] = new(lanes[block]);
        }
    }

    /// <summary>Moves a stream on by a row that has no infinity, and returns the row's score.</summary>
    [MethodImpl(Hot.Kernel)]
    public double Step<T>(Span<StreamLanes> stream, ref StreamSums sums, ReadOnlySpan<T> row)
        where T : unmanaged
    {
        int stride = factors.Stride, dimension = flag.Gains.Length - 1;
        using var scratch = new Scratch<double>(
            stackalloc double[(4 * Scratch<double>.StackLength) + 32], (4 * stride) + factors.Count + dimension);
        Span<double> errors = scratch.Take(stride), fromOthers = scratch.Take(stride);
        Span<double> amounts = scratch.Take(factors.Count), coordinates = scratch.Take(dimension);
        Span<Vector<double>> errorLanes = MonitorRow.InLanes(errors), otherLanes = MonitorRow.InLanes(fromOthers);
        errorLanes[^1] = default;
        Vectors.Convert(row, errors);
        MonitorRow.CopyPast(stream, otherLanes);
        factors.Dots(fromOthers, amounts);
        loadings.Combine(amounts, 0, fromOthers);

        double length;
        if (MonitorRow.Errors(
            lanes, stream, errorLanes, otherLanes, sums.Settling, (sums.Lasting < calm ? calmRate : rate, rate)))
        {
            Span<double> fills = scratch.Take(stride), doubts = scratch.Take(stride);
            length = flag.WhitenWithGaps(errors, coordinates, fills, doubts);
            MonitorRow.Believe(lanes, stream, MonitorRow.InLanes(fills), MonitorRow.InLanes(doubts), otherLanes);
        }
        else
        {
            length = flag.Whiten(errors, coordinates);
        }

        (double shift, double spread, double run) =
            MonitorRow.Views(lanes, stream, errorLanes, Rule.Begin(ref sums, length));
        double stuck = StuckScore * UsualThreshold * double.MinNative(run, LongestRun);
        sums.Count++;
        return sums.Score = double.MaxNative(Rule.Finish(ref sums, shift, spread), stuck);
    }

    public override void Describe(ServingGraph graph) => throw graph.Refusal(WhyNoGraph);

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Number("memory", memory);
        writer.Array("monitor_features", LaneTable.ToTable<FittedLanes>(lanes, Features), Features);
        writer.Array("monitor_factors", factorVectors, Features);
        writer.Array("monitor_loadings", loadingVectors, Features);
        writer.Array("monitor_gains", flag.Gains);
        writer.Array("monitor_units", [Rule.Now, Rule.Shift, Rule.Spread, Rule.High]);
        Curve.Write(writer);
    }
}
