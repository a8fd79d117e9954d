using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>The arithmetic of a linear model on one row, natively in one precision.</summary>
internal sealed class LinearMap<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowPreprocessor<T> preprocessor;
    private readonly VectorTable<T> basis;
    private readonly VectorTable<T> components;
    private readonly VectorTable<T> displacements;
    private readonly T[] weights;
    private readonly VectorTable<T> captured;

    public LinearMap(Embedding embedding, double[] components, double[] displacements)
    {
        int features = embedding.Preprocessing.Features;
        preprocessor = new(embedding.Preprocessing);
        basis = new(embedding.Basis, features);
        this.components = new(components, features);
        this.displacements = new(displacements, features);
        weights = [.. embedding.Signature.VectorWeights.ToArray().Select(T.CreateTruncating)];

        double[] scaled = CapturingVectors(embedding);
        Array.Resize(ref scaled, (weights.Length + 4) / 5 * 5 * features);
        captured = new(scaled, features);
    }

    public int Stride => basis.Stride;

    public RowPreprocessor<T> Preprocessor => preprocessor;

    /// <summary>The basis, scaled so that a row's squared products with it add up to |y|^2 - |y - Py|^2.</summary>
    public static double[] CapturingVectors(Embedding embedding) =>
    [
        .. embedding.Basis.Select((value, index) =>
        {
            double weight = embedding.Signature.VectorWeights[index / embedding.Signature.Features];
            return value * Math.Sqrt(weight * (2 - weight));
        }),
    ];

    /// <summary>Whether a squared residual by subtraction has kept enough digits.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsAccurate(T squaredResidual, T squaredLength) =>
        squaredResidual >= T.CreateTruncating(typeof(T) == typeof(float) ? 0.05 : 1e-3) * squaredLength;

    /// <returns>Whether the coordinates are finite.</returns>
    [MethodImpl(Hot.Kernel)]
    public bool TryTransform(ReadOnlySpan<T> row, Span<T> coordinates)
    {
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], Stride + coordinates.Length);
        Span<T> centered = scratch.Take(Stride);
        Span<T> result = scratch.Take(coordinates.Length);
        preprocessor.Shift(row, centered);
        components.Dots(centered, result);
        foreach (T value in result)
        {
            if (!T.IsFinite(value))
            {
                return false;
            }
        }

        result.CopyTo(coordinates);
        return true;
    }

    /// <summary>The score, if the row's squared length is well inside this precision's range; otherwise NaN.</summary>
    [MethodImpl(Hot.Kernel)]
    public T TryScore(ReadOnlySpan<T> row)
    {
        // Without a scratch to give back, the common case needs no handler around it.
        Span<T> stack = stackalloc T[Scratch<T>.StackLength];
        return Stride <= stack.Length ? TryScore(row, stack) : TryScoreLong(row);
    }

    [MethodImpl(Hot.Inline)]
    public static bool IsInRange(T squared) =>
        typeof(T) == typeof(float)
            ? Unsafe.BitCast<T, float>(squared) is > 1e-20f and < 1e30f
            : Unsafe.BitCast<T, double>(squared) is > 1e-250 and < 1e290;

    /// <summary>|y - Py|^2 for a preprocessed row y, which it may overwrite.</summary>
    [MethodImpl(Hot.Inline)]
    public T SquaredResidual(Span<T> point, T squaredLength)
    {
        T squared = squaredLength - captured.Energy(point);
        return IsAccurate(squared, squaredLength) ? squared : SubtractProjection(point);
    }

    /// <summary>Replaces y with y - Py, and returns the squared length.</summary>
    public T SubtractProjection(Span<T> point)
    {
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], weights.Length);
        Span<T> shrunk = scratch.Take(weights.Length);
        basis.Dots(point, shrunk);
        for (int vector = 0; vector < weights.Length; vector++)
        {
            shrunk[vector] *= -weights[vector];
        }

        return basis.Combine(shrunk, T.One, point);
    }

    public void Coordinates(ReadOnlySpan<T> point, Span<T> coordinates) => basis.Dots(point, coordinates);

    /// <summary>
    /// Writes the row that has these leading coordinates, each first multiplied by its weight if asked.
    /// </summary>
    public void Reconstruct(ReadOnlySpan<T> coordinates, bool reweight, Span<T> row)
    {
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], Stride + coordinates.Length);
        Span<T> padded = scratch.Take(Stride);
        Span<T> amounts = scratch.Take(coordinates.Length);
        for (int vector = 0; vector < amounts.Length; vector++)
        {
            amounts[vector] = reweight ? coordinates[vector] * weights[vector] : coordinates[vector];
        }

        preprocessor.Center.CopyTo(padded);
        displacements.Combine(amounts, T.One, padded);
        padded[..row.Length].CopyTo(row);
    }

    [MethodImpl(Hot.Inline)]
    private T TryScore(ReadOnlySpan<T> row, Span<T> point)
    {
        T squared = preprocessor.Apply(row, point);
        return IsInRange(squared) ? T.Sqrt(SquaredResidual(point, squared)) : T.NaN;
    }

    [MethodImpl(Hot.Kernel)]
    private T TryScoreLong(ReadOnlySpan<T> row)
    {
        using var scratch = new Scratch<T>(default, Stride);
        return TryScore(row, scratch.Take(Stride));
    }
}
