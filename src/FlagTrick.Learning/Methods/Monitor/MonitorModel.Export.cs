namespace FlagTrick;

internal sealed partial class MonitorModel
{
    /// <summary>Monitor.h repeats <see cref="Step"/> for one feature at a time, with this model's numbers.</summary>
    public override bool TryWriteStateful(CHeader header)
    {
        header.Comment("NaN is a missing cell. Each stream has a $_state, which one thread may use at a time.");
        header.Comment("It holds the scratch too, so a call takes under 1 KB of stack.");
        header.Comment("");
        header.Comment("$_reset starts a stream. $_accept takes its present level as the new normal.");
        header.Comment("$_update takes the next row and writes its score. It returns 1 for an alarm, and otherwise 0.");
        header.Comment("For a row with an infinity it returns -1, and changes nothing.");
        header.Comment("$_explain writes each feature's share of the last score, and returns a kind such as @_STUCK.");
        (string Name, double Value)[] numbers =
        [
            ("WINDOW", MonitorSteps.Window), ("CLIP", MonitorSteps.Clip), ("QUIET", MonitorSteps.Quiet),
            ("HUGE", MonitorSteps.Huge), ("FAR", MonitorSteps.Far), ("TINY", MonitorSteps.Tiny),
            ("FLOAT_EPSILON", Rounding.SingleEpsilon), ("TINY_SQUARE", Rounding.TinySquare),
            ("SETTLING", FeatureHistory.Settling), ("RATE", rate), ("CALM", calm), ("CALM_RATE", calmRate),
            ("USUAL_NOW", Rule.Now), ("USUAL_SHIFT", Rule.Shift), ("USUAL_SPREAD", Rule.Spread), ("HIGH", Rule.High),
            ("CAP", ScoreRule.Cap), ("QUICK", ScoreRule.Quick), ("STUCK_SCORE", StuckScore * UsualThreshold),
            ("LONGEST_RUN", LongestRun), ("ONE_SIDED", AlarmCause.OneSided), ("SPIKE_JUMP", AlarmCause.SpikeJump),
            ("SPIKE_LASTING", AlarmCause.SpikeLasting * UsualThreshold),
        ];
        string[] definitions =
        [
            .. numbers.Select(number => $"{number.Name} {CText.Number(number.Value)}"),
            $"AXES {flag.Gains.Length - 1}",
            $"FACTOR_COUNT {factors.Count}",
            $"FITTED {header.Doubles(LaneTable.ToTable<FittedLanes>(lanes, Features))}",
            $"FACTORS {header.Doubles(factorVectors)}",
            $"LOADINGS {header.Doubles(loadingVectors)}",
            $"BASIS {header.Doubles(flag.Basis)}",
            $"GAINS {header.Doubles(flag.Gains)}",
        ];
        header.Add(string.Join('\n', definitions.Select(definition => "#define @_" + definition)));
        header.Add(CHeader.Template("Monitor.h"));
        return true;
    }
}
