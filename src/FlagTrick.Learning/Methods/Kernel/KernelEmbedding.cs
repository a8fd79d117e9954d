using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Nested nonlinear embeddings, in the feature space of a kernel.</summary>
/// <remarks>
/// It solves eq. 58 of Szwagier and Pennec. Time grows as the cube of the landmarks, which the model stores; with fewer
/// landmarks than rows it is the Nystrom approximation of Williams and Seeger.
/// <para>
/// Kernel LDA also whitens the kernel's features by their covariance within the classes, unless
/// <see cref="FitOptions.Scale"/> is None or Standard, which give the paper's problem and classify worse. So for
/// features of different units, give it <see cref="Scaling.Whiten"/>. A model's score is the distance from the flag in
/// the kernel's space.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = KernelEmbedding.Fit(rows, [1, 2], new FitOptions { Scale = Scaling.Standard, Landmarks = 50 });
/// </code>
/// </example>
public static class KernelEmbedding
{
    /// <summary>Fits kernel PCA.</summary>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Kernel, samples, dimensions, options);

    /// <summary>
    /// Fits kernel LDA. Like <see cref="Lda"/> it whitens by the within-class covariance, here in the kernel's space;
    /// <see cref="Scaling.None"/> or <see cref="Scaling.Standard"/> gives the paper's problem instead.
    /// </summary>
    public static FlagModel FitLda<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> => Fitter.Fit(Method.Kernel, samples, labels, dimensions, options);

    /// <inheritdoc cref="FitLda{TLabel}(Samples, ReadOnlySpan{TLabel}, ReadOnlySpan{int}, FitOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static FlagModel FitLda<TLabel>(
        Samples samples,
        IEnumerable<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null)
        where TLabel : IComparable<TLabel> =>
        FitLda(samples, Lists.Copy(labels), dimensions, options);

    /// <summary>Fits the kernel form of <see cref="GraphEmbedding.Fit"/>.</summary>
    public static FlagModel FitGraphs(
        Samples samples,
        Graph similarity,
        Graph? penalty,
        ReadOnlySpan<int> dimensions = default,
        FitOptions? options = null) =>
        Fitter.Fit(Method.Kernel, samples, GraphCriterion.Of(similarity, penalty), dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>Kernels: which one.</summary>
    public KernelKind Kernel { get; set; }

    /// <summary>Kernels: the polynomial's degree, from 1 to 20.</summary>
    public int Degree { get; set; } = 3;

    /// <summary>Kernels: how many rows to draw as Nystrom landmarks. By default all, which is exact.</summary>
    public int? Landmarks { get; set; }
}

internal sealed class KernelMethod() : FlagMethod(
    Method.Kernel,
    MethodTraits.SeparatesClasses,
    MethodOption.Kernel,
    new MethodOption(nameof(FitOptions.Degree), options => options.Degree != FitOptions.Default.Degree)
    {
        Unless = DegreeIsUnused,
    },
    new MethodOption(nameof(FitOptions.Landmarks), options => options.Landmarks is not null),
    MethodOption.Width with { Unless = options => MethodOption.WhyNotWithMatrix(nameof(options.Width), options) },
    MethodOption.Graphs)
{
    internal override bool IsGlobal => true;

    internal override string[] Parts { get; } = [PrecomputedEmbedding.Part];

    internal override FitOptions Settle(Samples samples, FitOptions options) =>
        options.Kernel == KernelKind.Precomputed ? PrecomputedEmbedding.Settle(samples, options) : options;

    internal override FlagSpace SpaceOf(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("A kernel method");
        int rows = samples.Count;
        return options.Landmarks < rows ? new(options.Landmarks.Value, "landmarks") : new(rows, "rows");
    }

    internal override Fitter CreateFitter(FitPlan plan) => plan switch
    {
        { Graphs: { } graphs } => new KernelGraphFitter(plan, graphs),
        { Classes: > 0, Options.Scale: Scaling.Automatic or Scaling.Whiten } => new WhitenedKernelLdaFitter(plan),
        _ => new KernelProblemFitter(plan),
    };

    internal override int ReadSpace(ModelReader reader, int features) =>
        reader.Rows(reader.Parts.Contains(PrecomputedEmbedding.Part) ? "mean_kernel" : "landmarks");

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result) =>
        reader.Parts.Contains(PrecomputedEmbedding.Part)
            ? new(Method, GivenKernelMap.Read(reader, flag), result)
            : new(Method, KernelMap.Read(reader, flag), result);

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels)
    {
        Require.Defined(options.Kernel, nameof(options.Kernel));
        Require.InRange(options.Degree, 1, KernelFunction.MaxDegree, nameof(options.Degree));
        Require.InRange(options.Landmarks ?? 2, 2, int.MaxValue, nameof(options.Landmarks));
    }

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        throw SignatureChoice.NoRule($"{Method} without {nameof(Samples.Labels):term}");

    private static FormattableString? DegreeIsUnused(FitOptions options) => options.Kernel == KernelKind.Polynomial
        ? null
        : (FormattableString)
            $"{nameof(options.Degree)} applies only with {nameof(options.Kernel):term} {KernelKind.Polynomial}.";
}
