namespace FlagTrick;

public sealed partial record FitOptions
{
    /// <summary>Two views: a name for each of the target's columns.</summary>
    public IReadOnlyList<string>? TargetNames { get; set; }
}

/// <summary>What the methods that relate two tables of the same rows have in common.</summary>
internal abstract class TwoViewMethod(Method method, params MethodOption[] options) : FlagMethod(
    method,
    MethodTraits.NeedsTarget | MethodTraits.PairsRows,
    [MethodOption.Target, new(nameof(FitOptions.TargetNames), given => given.TargetNames is not null), .. options])
{
    internal override bool IsGlobal => true;

    internal override bool CanPredict => false;

    internal override string[] Parts => [.. base.Parts, TargetPredictor.Part];

    // A fitter is made before it sees the target, and the single level 1 suits any target.
    internal override int[] DefaultDimensions(Samples samples, FitOptions options) => [1];

    internal override int[] LevelsFor(Samples samples, Samples target, FitOptions options)
    {
        TwoViews.RequirePaired(samples, target);
        int most = Math.Min(Math.Min(samples.Features - 1, target.Features), UsualLevels[^1]);
        most = most > 1 ? TwoViewFitter.CountShared(samples, target, most, options) : 1;
        return LevelsUpTo(most);
    }

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result) =>
        base.Read(reader, flag, result).With(TargetPredictor.Read(reader, flag.Signature.Dimension));

    internal override FlagModel Rehearse(
        Samples rows, ReadOnlySpan<int> labels, int[] dimensions, FitOptions? options) =>
        Fitter.Fit(Method, rows, rows, dimensions, (options ?? FitOptions.Default) with { Ridge = 0.1 });

    private protected static int[] LevelsUpTo(int dimension) =>
        [.. UsualLevels.Where(level => level < dimension), Math.Max(dimension, 1)];

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        throw SignatureChoice.NoRule($"{Method}");
}
