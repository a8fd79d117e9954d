namespace FlagTrick;

/// <summary>The definition of every <see cref="Method"/>. A test fails for a member that is not listed.</summary>
internal static class MethodRegistry
{
    public static IReadOnlyList<FlagMethod> All { get; } =
    [
        new PcaMethod(),
        new RobustMethod(),
        new LdaMethod(),
        new ClusterMethod(),
        new KernelMethod(),
        new AdaptMethod(),
        new AngularMethod(),
        new CompleteMethod(),
        new GraphMethod(),
        new OutliersMethod(),
        new RegressorMethod(),
        new LowRankMethod(),
        new PlsMethod(),
        new CcaMethod(),
        new MonitorMethod(),
        new ShortenMethod(),
    ];

    /// <summary>The methods for which a condition holds, as a message lists them.</summary>
    public static Method[] Where(Func<FlagMethod, bool> condition) =>
        [.. All.Where(condition).Select(definition => definition.Method)];
}
