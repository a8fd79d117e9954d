using System.ComponentModel;
using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>How the levels' predictions become one.</summary>
public enum Blend
{
    /// <summary>The simplex weights with the least loss on held-out training rows.</summary>
    Optimal = 0,

    /// <summary>Equal weights on the signature's levels.</summary>
    Uniform = 1,

    /// <summary>All weight on the level with the least loss on held-out training rows.</summary>
    BestLevel = 2,
}

/// <summary>The learners that vote in a predictor. They can be combined.</summary>
[Flags]
public enum Voters
{
    /// <summary>
    /// All three, of which those that earn under 2% of the vote are left out. But if
    /// <see cref="PredictorOptions.Neighbors"/> or another <see cref="Blend"/> is set, neighbours alone.
    /// </summary>
    Automatic = 0,

    /// <summary>Nearest neighbours at each level.</summary>
    Neighbors = 1,

    /// <summary>At each level, a Student's t for each class; or for a regressor, a linear fit.</summary>
    Gaussian = 2,

    /// <summary>Kernel ridge on landmarks, in a learned metric. Its weight counts with the last level's.</summary>
    /// <remarks>
    /// Each feature is centred on its median and squashed by u / (1 + u^2)^(1/4), with u in three mean absolute
    /// deviations. Twice, a small kernel ridge is fitted and the space is stretched by the mean outer product of its
    /// gradients (Radhakrishnan and others, 2024), shrunk toward its diagonal. The kernel is (1 + r) exp(-r). Held-out
    /// rows choose the ridge, and for classes the sharpness of the softmax.
    /// </remarks>
    Kernel = 4,
}

/// <summary>How to fit a classifier or a regressor.</summary>
public sealed record PredictorOptions
{
    internal static readonly PredictorOptions Default = new();

    private const Voters AllVoters = Voters.Neighbors | Voters.Gaussian | Voters.Kernel;

    /// <summary>What the getters give to a binder, so that it cannot be taken for a setting.</summary>
    private const int Unchanged = int.MinValue;

    private Method? method;
    private int? neighbors;
    private bool isBinding;

    /// <summary>For configuration binders only.</summary>
    /// <remarks>
    /// A binder sets each property in turn, to its own value if the section lacks it. That would turn an unset
    /// <see cref="Method"/> or <see cref="Neighbors"/> into a choice. Setting this, which comes first, warns of it.
    /// </remarks>
    [EditorBrowsable(EditorBrowsableState.Never), JsonIgnore]
    public bool IsBinding { get => isBinding; set => isBinding = true; }

    /// <summary>
    /// The flag's method: any that needs only rows and labels, except clustering. Unless it is set, a classifier uses
    /// LDA and a regressor its own method. A regressor gives LDA ten slices of its target as classes.
    /// </summary>
    [JsonIgnore]
    public Method Method
    {
        get => isBinding ? (Method)Unchanged : method ?? Method.Lda;
        set => method = isBinding && (int)value == Unchanged ? method : value;
    }

    /// <summary>
    /// How many nearest neighbours vote at each level, in proportion to their sample weights; 5 by default. Rows that
    /// tie for the last place share it.
    /// </summary>
    [JsonIgnore]
    public int Neighbors
    {
        get => isBinding ? Unchanged : neighbors ?? 5;
        set => (neighbors, isBinding) = (isBinding && value == Unchanged ? neighbors : value, false);
    }

    /// <summary>The options of the flag's fit. Its time limit and cancellation cover the voters too.</summary>
    public FitOptions? Fit { get; set; }

    /// <summary>How the levels are blended.</summary>
    public Blend Blend { get; set; }

    /// <summary>Who votes.</summary>
    public Voters Voters { get; set; }

    /// <summary>Your own learner, in place of the voters. A predictor that has one cannot be saved.</summary>
    [JsonIgnore]
    public ILevelLearner? Learner { get; set; }

    /// <summary>A positive factor on the weights of each class's rows, in the order of the sorted labels.</summary>
    public IReadOnlyList<double>? ClassWeights { get; set; }

    /// <summary>Whether every class gets the same total weight, before any <see cref="ClassWeights"/>.</summary>
    public bool BalancesClasses { get; set; }

    /// <summary>
    /// The most landmarks that the kernel voter may have; 2,048 by default. Their number grows with the rows. A
    /// prediction takes time in proportion to it, and a fit in proportion to its square.
    /// </summary>
    public int? MaxLandmarks { get; set; }

    /// <summary>For serializers: <see cref="Method"/>, or null if unset. Unset differs from the default.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), JsonPropertyName(nameof(Method))]
    public Method? GivenMethod { get => method; set => method = value; }

    /// <summary>For serializers: <see cref="Neighbors"/>, or null if unset. Unset differs from the default.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), JsonPropertyName(nameof(Neighbors))]
    public int? GivenNeighbors { get => neighbors; set => neighbors = value; }

    internal bool HasDefaultVoters => this is { Voters: Voters.Automatic, Blend: Blend.Optimal, Learner: null }
        && neighbors is null;

    /// <summary>Whether it is the paper's predictor, or the caller's own, whose sound rows stay as they are.</summary>
    internal bool IsPlain => !HasDefaultVoters && Voters == Voters.Automatic;

    /// <summary>Whether its columns can be tamed. A matrix has none, and completion fits around gaps itself.</summary>
    internal bool Tames =>
        Fit?.Kernel != KernelKind.Precomputed && !FlagMethod.Of(Method).Has(MethodTraits.AbsentIsMissing);

    /// <summary>The built-in voters to fit. The kernel needs whole rows of features.</summary>
    internal Voters ChooseVoters() => Learner is not null ? default
        : Voters != Voters.Automatic ? Voters
        : !HasDefaultVoters ? Voters.Neighbors
        : Tames ? AllVoters
        : AllVoters & ~Voters.Kernel;

    /// <summary>Returns the flag's method.</summary>
    /// <param name="classes">The number of classes, or 0 for regression.</param>
    internal FlagMethod Validate(int classes)
    {
        Require.Defined(Blend);
        Require.InRange(MaxLandmarks ?? 2, 2, 46_000, nameof(MaxLandmarks));
        Require.InRange(Neighbors, 1, int.MaxValue);
        Require.InRange((int)Voters, 0, (int)AllVoters, nameof(Voters));
        bool isRegressors = classes == 0 && method is null && (HasDefaultVoters || Voters != Voters.Automatic);
        var chosen = FlagMethod.Of(isRegressors ? Method.Regressor : Method);
        if (!Serves(chosen))
        {
            Require.OutOfRange(nameof(Method), Method, $"one of {MethodRegistry.Where(Serves)}");
        }

        FormattableString? conflict =
            Learner is not null && Voters != Voters.Automatic ? $"{nameof(Learner):term}, which takes their place"
            : Voters.HasFlag(Voters.Kernel) && chosen.Has(MethodTraits.AbsentIsMissing)
                ? (FormattableString)$"{Method}, since the kernel voter needs whole rows"
                : null;
        return conflict is null
            ? chosen
            : throw Require.Error(nameof(Voters), $"These {nameof(Voters)} do not go with {conflict}.");

        bool Serves(FlagMethod other) => other.CanPredict && (classes == 0 || !other.Has(MethodTraits.PredictsValues));
    }

    /// <summary>The samples, with each weight times its class's. Their labels are the class numbers.</summary>
    internal Samples Weigh(Samples samples, int classes)
    {
        if (ClassWeights is null && !BalancesClasses)
        {
            return samples;
        }

        if (classes == 0)
        {
            throw Require.Error(nameof(ClassWeights), $"A regressor has no classes, so no {nameof(ClassWeights)}.");
        }

        Require.Length(ClassWeights?.Count ?? classes, classes, nameof(ClassWeights), "one for each class");
        double[] weights = [.. Enumerable.Repeat(1.0, samples.Labels.Length)], totals = new double[classes];
        foreach (RawBlock block in new BlockReader(samples))
        {
            block.Weights.CopyTo(weights);
        }

        for (int row = 0; row < weights.Length; row++)
        {
            totals[samples.Labels[row]] += weights[row];
        }

        double even = totals.Sum() / classes;
        for (int row = 0; row < weights.Length; row++)
        {
            int label = samples.Labels[row];
            Require.Positive(ClassWeights?[label] ?? 1, nameof(ClassWeights));
            weights[row] *= (ClassWeights?[label] ?? 1) * (BalancesClasses && weights[row] > 0
                ? even / totals[label] : 1);
        }

        return samples with { Weights = weights };
    }
}
