namespace FlagTrick;

/// <summary>
/// The dimensions of a flag's nested subspaces, and the weight of each in the objective. Immutable.
/// A basis for it is <see cref="Dimension"/> consecutive orthonormal vectors of length <see cref="Features"/>,
/// so each level is a prefix of the buffer.
/// </summary>
/// <remarks>
/// The flag trick puts the weighted mean P of the levels' projectors in place of one projector (Szwagier and Pennec,
/// Definition 10). With one level, a problem is its usual fixed-dimension form.
/// </remarks>
/// <example>
/// <code>
/// var signature = new Signature(features: 13, [1, 2, 5], levelWeights: [2, 1, 1]);
/// double[] basis = new double[signature.BasisLength];
/// Span&lt;double&gt; plane = basis.AsSpan(0, 2 * signature.Features);
/// </code>
/// </example>
public sealed class Signature
{
    private readonly double[] levelWeights;
    private readonly double[] vectorWeights;

    /// <summary>Describes flags in a space of the given dimension.</summary>
    /// <param name="features">The dimension p of the whole space.</param>
    /// <param name="dimensions">Strictly increasing, from 1 to p - 1.</param>
    /// <param name="levelWeights">A positive weight for each level, scaled here to sum to 1. Empty means equal.</param>
    /// <exception cref="ArgumentException">The dimensions or the weights break those rules.</exception>
    public Signature(int features, ReadOnlySpan<int> dimensions, ReadOnlySpan<double> levelWeights = default)
        : this(Checked(features, dimensions), features, levelWeights)
    {
    }

    private Signature(ReadOnlySpan<int> dimensions, int features, ReadOnlySpan<double> levelWeights)
    {
        if (!levelWeights.IsEmpty)
        {
            Require.Length(levelWeights.Length, dimensions.Length, nameof(levelWeights), "one for each level");
        }

        Features = features;
        Shape = new FlagShape(dimensions);
        this.levelWeights = new double[dimensions.Length];
        for (int level = 0; level < dimensions.Length; level++)
        {
            this.levelWeights[level] = levelWeights.IsEmpty ? 1 : levelWeights[level];
            Require.Positive(this.levelWeights[level], nameof(levelWeights));
        }

        GivenWeights = [.. this.levelWeights];
        double total = this.levelWeights.Sum();
        Require.Positive(total, "the sum of levelWeights");
        vectorWeights = new double[Dimension];
        double tail = 0;
        for (int level = dimensions.Length - 1; level >= 0; level--)
        {
            // The first level's weight must be exactly 1, or a row lying on it would keep a residual.
            tail += this.levelWeights[level];
            (int first, int count) = Shape.Block(level);
            vectorWeights.AsSpan(first, count).Fill(level == 0 ? 1 : Math.Min(1, tail / total));
            this.levelWeights[level] /= total;
        }

        CapturedShares = Array.ConvertAll(vectorWeights, weight => weight * (2 - weight));
    }

    /// <summary>The dimension p of the whole space.</summary>
    public int Features { get; }

    /// <summary>The dimension of each level.</summary>
    public ReadOnlySpan<int> Dimensions => Shape.Dimensions;

    /// <summary>The dimension q of the last level, which is the number of basis vectors.</summary>
    public int Dimension => Shape.Dimensions[^1];

    /// <summary>The length of a buffer that holds a basis: q times p.</summary>
    public int BasisLength => Dimension * Features;

    /// <summary>The weight of each level. They sum to 1.</summary>
    public ReadOnlySpan<double> LevelWeights => levelWeights;

    /// <summary>
    /// For each basis vector, the total weight of the levels that hold it. These weights are the w of the
    /// average projector P = U diag(w) U'.
    /// </summary>
    public ReadOnlySpan<double> VectorWeights => vectorWeights;

    /// <summary>
    /// For each basis vector, c = w (2 - w). A row y with coordinates z lies at |y - Py|^2 = |y|^2 - sum c z^2 from the
    /// flag, which is both the robust objective's residual and the outlier score.
    /// </summary>
    internal double[] CapturedShares { get; }

    /// <summary>The one level of a model of one feature. No problem can be solved with it.</summary>
    internal static Signature WholeLine { get; } = new([1], features: 1, default);

    internal FlagShape Shape { get; }

    /// <summary>The level weights before scaling, from which a saved signature is rebuilt to the bit.</summary>
    internal double[] GivenWeights { get; }

    /// <summary>The dimensions, as in <c>1,2,5</c>.</summary>
    public override string ToString() => Format(Dimensions);

    internal void RequireBasis(int length, string name) =>
        Require.Length(length, BasisLength, name, "the signature's last dimension times its features");

    internal void RequireFeatures(int features, string name)
    {
        if (features != Features)
        {
            throw Require.Error(name, $"{name} has {features} columns, but the signature has {Features} features.");
        }
    }

    private static string Format(ReadOnlySpan<int> dimensions) => string.Join(',', dimensions.ToArray());

    private static ReadOnlySpan<int> Checked(int features, ReadOnlySpan<int> dimensions)
    {
        Require.InRange(features, 2, int.MaxValue);
        if (dimensions.IsEmpty)
        {
            throw Require.Error(nameof(dimensions), $"The signature is empty, but needs at least one dimension.");
        }

        for (int level = 0; level < dimensions.Length; level++)
        {
            if (dimensions[level] <= (level == 0 ? 0 : dimensions[level - 1]))
            {
                throw Require.Error(
                    nameof(dimensions),
                    $"The signature {Format(dimensions)} must be positive and strictly increasing.");
            }
        }

        if (dimensions[^1] >= features)
        {
            throw Require.Error(
                nameof(dimensions),
                $"The signature {Format(dimensions)} must stay below the number of features, {features}.");
        }

        if ((long)dimensions[^1] * features > Array.MaxLength / 8)
        {
            throw Require.Error(
                nameof(dimensions),
                $"A basis of {dimensions[^1]} vectors of length {features} exceeds the limit of {Array.MaxLength / 8} values."
            );
        }

        return dimensions;
    }
}
