using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>A <see cref="Preprocessing"/> laid out for one row at a time, in one precision.</summary>
internal sealed class RowPreprocessor<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly VectorTable<T> affine;
    private readonly VectorTable<T>? axes;
    private readonly T[] excess = [];
    private readonly T rest;

    public RowPreprocessor(Preprocessing preprocessing)
    {
        double[] map = Recycler.New<double>(2 * preprocessing.Features);
        preprocessing.Center.CopyTo(map, 0);
        TensorPrimitives.Divide<double>(1, preprocessing.Scale, map.AsSpan(preprocessing.Features));
        affine = new(map, preprocessing.Features);
        if (preprocessing.Whitens)
        {
            axes = new(preprocessing.Whitening.Axes, preprocessing.Features);
            double[] gains = preprocessing.Whitening.Gains;
            excess = [.. gains[..^1].Select(gain => T.CreateTruncating(gain - gains[^1]))];
            rest = T.CreateTruncating(gains[^1]);
        }
    }

    /// <summary>The length of a padded row.</summary>
    public int Stride => affine.Stride;

    public ReadOnlySpan<T> Center => affine[0];

    /// <summary>Only subtracts the centre. Returns the squared length.</summary>
    [MethodImpl(Hot.Inline)]
    public T Shift(ReadOnlySpan<T> row, Span<T> padded) => affine.Standardize(row, scale: false, padded);

    /// <summary>Centres and scales, without whitening. Returns the squared length.</summary>
    [MethodImpl(Hot.Inline)]
    public T Standardize(ReadOnlySpan<T> row, Span<T> padded) => affine.Standardize(row, scale: true, padded);

    /// <summary>Returns the squared length.</summary>
    [MethodImpl(Hot.Inline)]
    public T Apply(ReadOnlySpan<T> row, Span<T> padded)
    {
        T squared = affine.Standardize(row, scale: true, padded);
        return axes is null ? squared : Whiten(axes, padded);
    }

    private T Whiten(VectorTable<T> table, Span<T> padded)
    {
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], excess.Length);
        Span<T> along = scratch.Take(excess.Length);
        table.Dots(padded, along);
        for (int axis = 0; axis < along.Length; axis++)
        {
            along[axis] *= excess[axis];
        }

        return table.Combine(along, rest, padded);
    }
}
