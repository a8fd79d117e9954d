using Microsoft.Extensions.Configuration;

namespace FlagTrick.Extensions;

/// <summary>Binds options, and refuses what the usual binder would pass over or misread.</summary>
internal static class StrictBinder
{
    private static readonly string[] Groups =
        ["Solve", "Workspace", "Fit", "Predictor", "LevelWeights", "FeatureNames", "TargetNames", "ClassWeights",
            "Matches"];

    private static readonly string[] Live =
        ["WarmStart", "Encoder", "Cancellation", "Observer", "Learner", "Progress", "IsBinding"];

    public static void Bind(IConfiguration section, object options)
    {
        CheckKeys(section);
        switch (options)
        {
            case FitOptions fit:
                section.Bind(fit, binder => binder.ErrorOnUnknownConfiguration = true);
                break;
            case PredictorOptions predictor:
                section.Bind(predictor, binder => binder.ErrorOnUnknownConfiguration = true);
                break;
            case ValidationOptions validation:
                section.Bind(validation, binder => binder.ErrorOnUnknownConfiguration = true);
                break;
            default:
                throw new NotSupportedException($"{options.GetType().Name} is not one of FlagTrick's options.");
        }

        PredictorOptions? voting = options as PredictorOptions ?? (options as ValidationOptions)?.Predictor;
        if ((options as FitOptions ?? voting?.Fit) is { } inner)
        {
            // These check the ranges that every method shares.
            FlagMethod.All[0].Check(inner, hasLabels: true);
            new Workspace(inner.Workspace).Dispose();
        }
    }

    private static void CheckKeys(IConfiguration parent)
    {
        foreach (IConfigurationSection child in parent.GetChildren())
        {
            bool isGroup = Is(child, Groups), hasChildren = child.GetChildren().Any();
            string? fault =
                Is(child, Live) && !child.Path.EndsWith("Solve:WarmStart", StringComparison.OrdinalIgnoreCase)
                ? "can only be set in code"
                : isGroup && !string.IsNullOrEmpty(child.Value) ? "must be a section or a list, not one value"
                : !isGroup && hasChildren ? "is not a section of these options"
                : Is(child, ["TimeLimit"]) && child.Value is [_, ..] text && !text.Contains(':')
                    ? "would count days; write 00:00:00.050 for 50 ms"
                    : null;
            CheckKeys(
                fault is null ? child : throw new InvalidOperationException($"The setting '{child.Path}' {fault}."));
        }
    }

    private static bool Is(IConfigurationSection section, string[] keys) =>
        keys.Contains(section.Key, StringComparer.OrdinalIgnoreCase);
}
