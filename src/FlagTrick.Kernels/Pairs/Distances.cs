using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Squared distances between centred points, their median, and the Gaussian of them.</summary>
internal static unsafe class Distances
{
    /// <summary>Enough points for a median distance within a few percent.</summary>
    private const int MedianSample = 1024;

    [MethodImpl(Hot.Kernel)]
    public static void Squared(Matrix first, Matrix second, Matrix result, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> norms = arena.Take(second.Rows);
        for (int row = 0; row < second.Rows; row++)
        {
            norms[row] = Vectors.Dot(second[row], second[row]);
        }

        Product.Dots(first, second, result);
        for (int row = 0; row < first.Rows; row++)
        {
            Cutoff.CheckIfLarge(second.Rows);
            double own = Vectors.Dot(first[row], first[row]);
            Span<double> entries = result[row];
            for (int column = 0; column < entries.Length; column++)
            {
                // Close pairs suffer cancellation, so they are measured directly; equal points give exactly 0.
                double squared = own + norms[column] - (2 * entries[column]);
                entries[column] = squared > Rounding.Cancellation * (own + norms[column])
                    ? squared
                    : Math.Pow(TensorPrimitives.Distance<double>(first[row], second[column]), 2);
            }
        }
    }

    /// <summary>
    /// The median of all n x n distances, zero diagonal included. When that is zero, the median of the positive
    /// ones; when there are none, 1.
    /// </summary>
    public static double Median(Matrix squared, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        long total = (long)squared.Rows * squared.Rows;
        Span<double> positive = arena.Take(checked((int)(total / 2)));
        int count = 0;
        for (int row = 0; row < squared.Rows; row++)
        {
            foreach (double value in squared[row][..row])
            {
                if (value > 0)
                {
                    positive[count++] = value;
                }
            }
        }

        positive = positive[..count];
        long zeros = total - (2L * count);
        if (count == 0 || total / 2 < zeros)
        {
            return count == 0 ? 1 : Math.Sqrt(Selection.Rank(positive, count / 2));
        }

        double upper = Selection.Rank(positive, (int)(((total / 2) - zeros) / 2));
        double lower = (total - 1) / 2 < zeros ? 0 : Selection.Rank(positive, (int)((((total - 1) / 2) - zeros) / 2));
        return (Math.Sqrt(lower) + Math.Sqrt(upper)) / 2;
    }

    /// <summary>The median distance of the points, or of an evenly spaced sample of many.</summary>
    public static double SampledMedian(Matrix points, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int step = MedianStep(points.Rows);
        var sample = new Matrix(points.Data, (points.Rows + step - 1) / step, points.Columns, points.Stride * step);
        Matrix squared = arena.Take(sample.Rows, sample.Rows);
        Squared(sample, sample, squared, arena);
        return Median(squared, arena);
    }

    /// <summary>The points that <see cref="SampledMedian"/> takes, if it takes a sample.</summary>
    public static int? MedianPoints(int points) =>
        points > MedianSample ? (points + MedianStep(points) - 1) / MedianStep(points) : null;

    /// <summary>Replaces each squared distance d with exp(-d / (2 width^2)).</summary>
    public static void Gaussian(Span<double> squared, double width)
    {
        fixed (double* values = squared)
        {
            Simd.Run(new Exponentials(values, squared.Length, Math.Max(-0.5 / width / width, double.MinValue)));
        }
    }

    private static int MedianStep(int points) => (points + MedianSample - 1) / MedianSample;

    private readonly struct Exponentials(double* values, int count, double factor) : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            for (int first = 0; first < count; first += TLanes.Count)
            {
                // Flushing the smallest results keeps later products clear of slow subnormal numbers.
                TLanes mask = TLanes.First(count - first);
                TLanes exponent = TLanes.Load(values + first, mask) * TLanes.Create(factor);
                TLanes.Select(TLanes.LessThan(exponent, TLanes.Create(-300)), default, LaneMath.ExpOfNegative(exponent))
                    .Store(values + first, mask);
            }
        }
    }
}
