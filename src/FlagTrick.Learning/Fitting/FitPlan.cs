using System.Diagnostics;

namespace FlagTrick;

/// <summary>The space in which a flag lives.</summary>
/// <param name="Size">The length of a basis vector.</param>
/// <param name="Noun">What its entries stand for, such as "features" or "rows".</param>
internal readonly record struct FlagSpace(int Size, string Noun);

/// <summary>A checked request for a fit: everything that is known before the solve.</summary>
/// <param name="Method">The method's definition.</param>
/// <param name="Options">The caller's options.</param>
/// <param name="Signature">The levels.</param>
/// <param name="Rows">The rows in memory, or 0 for a source.</param>
/// <param name="Features">The length of a row.</param>
internal sealed record FitPlan(FlagMethod Method, FitOptions Options, Signature Signature, int Rows, int Features)
{
    /// <summary>The bound on the labels, or 0 if the flag is not fitted to classes.</summary>
    public int Classes { get; init; }

    public GraphCriterion? Graphs { get; init; }

    /// <summary>Whether the caller left the levels to the method.</summary>
    public bool HasDefaultLevels { get; init; }

    /// <summary>The time that planning took, which is long if it had to count clusters.</summary>
    public TimeSpan Spent { get; init; }

    public static FitPlan Create(
        FlagMethod method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions options, int classes)
    {
        method.Check(options, hasLabels: classes != 0 || !samples.Labels.IsEmpty);
        int features = samples.Features;
        Require.Length(
            options.FeatureNames?.Count ?? features, features, nameof(options.FeatureNames), "one for each feature");
        Require.Length(
            options.Encoder?.Features ?? features, features, nameof(options.Encoder), "one for each feature");
        long started = Stopwatch.GetTimestamp();
        options = method.Settle(samples, options);
        Signature signature = ChooseSignature(method, samples, dimensions, options);
        TimeSpan spent = Stopwatch.GetElapsedTime(started);
        if (options.WarmStart is { } start)
        {
            method.CheckWarmStart(start, signature);
        }

        return new(method, options, signature, samples.Count, features)
        {
            Classes = classes,
            HasDefaultLevels = dimensions.IsEmpty,
            Spent = spent,
        };
    }

    private static Signature ChooseSignature(
        FlagMethod method, Samples samples, ReadOnlySpan<int> dimensions, FitOptions options)
    {
        (int size, string noun) = method.SpaceOf(samples, options);
        if (size == 1 && method.AllowsOneFeature && dimensions is [] or [1])
        {
            return Signature.WholeLine;
        }

        Require.InRange(size, method.AllowsOneFeature ? 1 : 2, int.MaxValue, $"The number of {noun}");
        if (dimensions is [.., int last] && last >= size)
        {
            throw Require.Error(
                nameof(dimensions),
                $"{nameof(dimensions)} reaches {last}, but must stay below the number of {noun}, {size}.");
        }

        // A default level that is too large is lowered to the largest dimension that fits.
        return new Signature(
            size,
            dimensions.IsEmpty
                ? [.. method.DefaultDimensions(samples, options).Select(level => Math.Min(level, size - 1)).Distinct()]
                : dimensions,
            options.LevelWeights?.ToArray());
    }
}
