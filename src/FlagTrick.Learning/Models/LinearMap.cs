using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>The arithmetic of a linear model, natively in one precision.</summary>
internal sealed class LinearMap<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const float LeastSingleSquare = 1e-20f, MostSingleSquare = 1e30f;
    private const double LeastDoubleSquare = 1e-250, MostDoubleSquare = 1e290;

    private readonly RowPreprocessor<T> preprocessor;
    private readonly VectorTable<T> basis;
    private readonly VectorTable<T> components;
    private readonly VectorTable<T> displacements;
    private readonly T[] weights;

    public LinearMap(Embedding embedding, double[] components, double[] displacements)
    {
        int features = embedding.Preprocessing.Features;
        preprocessor = new(embedding.Preprocessing);
        basis = new(embedding.Basis, features);
        this.components = components == embedding.Basis ? basis : new(components, features);
        this.displacements = displacements == embedding.Basis ? basis : new(displacements, features);
        weights = Recycler.New<T>(basis.Count);
        Vectors.Convert<double, T>(embedding.Signature.VectorWeights, weights);
        Blocks = new BlockServer<T, Transforming>(new(components, features), Stride, new(preprocessor));
    }

    public int Stride => basis.Stride;

    public RowPreprocessor<T> Preprocessor => preprocessor;

    /// <summary>Transforms many rows.</summary>
    public BlockServer<T> Blocks { get; }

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

    /// <summary>Whether a squared length is far enough from underflow and overflow to compute with.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsInRange(T squared) =>
        typeof(T) == typeof(float)
            ? Unsafe.BitCast<T, float>(squared) is > LeastSingleSquare and < MostSingleSquare
            : Unsafe.BitCast<T, double>(squared) is > LeastDoubleSquare and < MostDoubleSquare;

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

    /// <summary>Writes y's coordinates, and replaces y with its residual from the last level.</summary>
    /// <returns>The residual's squared length.</returns>
    public T Decompose(Span<T> point, Span<T> coordinates)
    {
        basis.Dots(point, coordinates);
        T squared = basis.Combine(coordinates, -T.One, point);
        TensorPrimitives.Negate<T>(point, point);
        return squared;
    }

    /// <summary>Adds the point of the flag that has these leading coordinates.</summary>
    public void AddAlong(ReadOnlySpan<T> coordinates, Span<T> point) => basis.Combine(coordinates, T.One, point);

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

    private readonly struct Transforming(RowPreprocessor<T> preprocessor) : IBlockSteps<T>
    {
        public static bool TakesPrefix => true;

        [MethodImpl(Hot.Inline)]
        public T Prepare(ReadOnlySpan<T> row, Span<T> padded) => preprocessor.Shift(row, padded);

        [MethodImpl(Hot.Inline)]
        public bool TryFinish(ReadOnlySpan<T> products, T measure, Span<T> results) =>
            T.IsFinite(VectorTable<T>.SumOfSquares(products)) && products.TryCopyTo(results);
    }
}
