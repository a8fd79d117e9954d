using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The quick way to a linear model's score, natively in one precision: a row's squared length, less the part that the
/// flag captures. It gives NaN for a row that it cannot vouch for.
/// </summary>
internal sealed class LinearResidual<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In floats, a difference below this share of the squared length has lost too many digits.</summary>
    public const float SingleCancellation = 0.05f;

    /// <summary>
    /// The same limit for a wide flag. Most rows lie near one, and measuring the residual itself costs three times as
    /// much, so the limit is lower. It leaves the score within about 2e-5.
    /// </summary>
    public const float WideCancellation = 0.005f;

    private readonly LinearMap<T> map;
    private readonly VectorTable<T>? thin;
    private readonly PackedTable<T> table;
    private readonly bool hasRoot;
    private readonly T leastShare;

    public LinearResidual(LinearMap<T> map, CapturingVectors capturing)
    {
        int features = capturing.Features;
        (this.map, hasRoot) = (map, capturing.Root.Length > 0);
        thin = capturing.Scaled.Length == 0 ? null : new(capturing.Scaled, features, multiple: 5);
        table = hasRoot
            ? new(capturing.Root, features, isTriangular: true)
            : new(capturing.Basis, features, capturing.Factors);
        leastShare = T.CreateTruncating(
            typeof(T) == typeof(double) ? Rounding.Cancellation
            : capturing.IsWide ? WideCancellation
            : SingleCancellation);
        Blocks = hasRoot
            ? new BlockServer<T, WhitenedScorer>(table, map.Stride, new(this))
            : new BlockServer<T, Scorer>(table, map.Stride, new(this));
    }

    /// <summary>The room that <see cref="Squared"/> needs: the padded row, and its products.</summary>
    public int Room => map.Stride + (hasRoot || thin is null ? PackedTable<T>.Padded(table.Count) : 0);

    /// <summary>Scores many rows.</summary>
    public BlockServer<T> Blocks { get; }

    [MethodImpl(Hot.Kernel)]
    public T TryScore(ReadOnlySpan<T> row)
    {
        // With no scratch to give back, the common case needs no try/finally.
        Span<T> stack = stackalloc T[Scratch<T>.StackLength];
        if (map.Stride > stack.Length || hasRoot || thin is null)
        {
            return TryScoreLong(row);
        }

        T squared = map.Preprocessor.Apply(row, stack);
        return LinearMap<T>.IsInRange(squared) ? T.Sqrt(Settle(stack, squared, thin.Energy(stack))) : T.NaN;
    }

    /// <summary>|y - Py|^2 for a preprocessed row y, which it may overwrite, in as much room as it asks.</summary>
    [MethodImpl(Hot.Inline)]
    public T Squared(Span<T> room, T squaredLength)
    {
        if (hasRoot || thin is not null)
        {
            return Settle(room, squaredLength, hasRoot ? T.NaN : thin!.Energy(room));
        }

        table.Multiply(room, 1, table.Count);
        return Settle(room, squaredLength, VectorTable<T>.EnergyOf(room.Slice(map.Stride, table.Count)));
    }

    [MethodImpl(Hot.Inline)]
    private T Settle(Span<T> point, T squaredLength, T captured) =>
        squaredLength - captured >= squaredLength * leastShare
            ? squaredLength - captured
            : map.SubtractProjection(point);

    [MethodImpl(Hot.Kernel)]
    private T TryScoreLong(ReadOnlySpan<T> row)
    {
        using var scratch = new Scratch<T>(stackalloc T[3 * Scratch<T>.StackLength], Room);
        Span<T> room = scratch.Take(Room);
        if (hasRoot)
        {
            T captured = Captured(row, room), score = T.Zero;
            table.Multiply(room, 1, table.Count);
            if (TrySubtract(VectorTable<T>.SumOfSquares(room.Slice(map.Stride, table.Count)), captured, ref score))
            {
                return score;
            }
        }

        T squared = map.Preprocessor.Apply(row, room);
        return LinearMap<T>.IsInRange(squared) ? T.Sqrt(Squared(room, squared)) : T.NaN;
    }

    // With a root, a row is only standardised, and the capturing vectors take it so.
    [MethodImpl(Hot.Inline)]
    private T Captured(ReadOnlySpan<T> row, Span<T> padded)
    {
        map.Preprocessor.Standardize(row, padded);
        return thin!.Energy(padded);
    }

    [MethodImpl(Hot.Inline)]
    private bool TrySubtract(T squaredLength, T captured, ref T score)
    {
        bool isSound = LinearMap<T>.IsInRange(squaredLength) && squaredLength - captured >= squaredLength * leastShare;
        score = isSound ? T.Sqrt(squaredLength - captured) : score;
        return isSound;
    }

    private readonly struct Scorer(LinearResidual<T> owner) : IBlockSteps<T>
    {
        [MethodImpl(Hot.Inline)]
        public T Prepare(ReadOnlySpan<T> row, Span<T> padded) => owner.map.Preprocessor.Apply(row, padded);

        [MethodImpl(Hot.Inline)]
        public bool TryFinish(ReadOnlySpan<T> products, T measure, Span<T> results) =>
            owner.TrySubtract(measure, VectorTable<T>.EnergyOf(products), ref results[0]);
    }

    // Here the product gives the squared length, so the step before it returns the captured part.
    private readonly struct WhitenedScorer(LinearResidual<T> owner) : IBlockSteps<T>
    {
        [MethodImpl(Hot.Inline)]
        public T Prepare(ReadOnlySpan<T> row, Span<T> padded) => owner.Captured(row, padded);

        [MethodImpl(Hot.Inline)]
        public bool TryFinish(ReadOnlySpan<T> products, T measure, Span<T> results) =>
            owner.TrySubtract(VectorTable<T>.SumOfSquares(products), measure, ref results[0]);
    }
}
