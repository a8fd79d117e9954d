using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Weighted sums of a <see cref="Matern"/> kernel between one point and stored landmarks.</summary>
internal sealed unsafe class MaternTable
{
    private const int Panel = 4 * Simd.MaxLanes;

    private readonly AlignedArray<double> panels;
    private readonly VectorTable<double> sums;
    private readonly int dimension;

    /// <param name="landmarks">Consecutive points.</param>
    /// <param name="dimension">The length of a point.</param>
    /// <param name="coefficients">For each output in turn, a weight for each landmark.</param>
    public MaternTable(ReadOnlySpan<double> landmarks, int dimension, ReadOnlySpan<double> coefficients)
    {
        int count = landmarks.Length / dimension;
        this.dimension = dimension;
        sums = new(coefficients, count);
        Room = (count + Panel - 1) & -Panel;
        panels = new(checked(Room * dimension));
        for (int index = 0; index < landmarks.Length; index++)
        {
            (int point, int axis) = Math.DivRem(index, dimension);
            panels.Span[((point & -Panel) * dimension) + (axis * Panel) + (point % Panel)] = landmarks[index];
        }
    }

    /// <summary>The scratch that a call needs.</summary>
    public int Room { get; }

    public void Evaluate(ReadOnlySpan<double> point, Span<double> scratch, Span<double> outputs)
    {
        fixed (double* table = panels.Span, query = point, values = scratch[..Room])
        {
            Simd.Run(new Pass(table, query, values, dimension, Room));
        }

        sums.Dots(scratch[..sums.Stride], outputs);
    }

    private readonly struct Pass(double* table, double* query, double* values, int dimension, int count) : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            for (int first = 0; first < count; first += 4 * TLanes.Count)
            {
                double* source = table + ((nint)(first & -Panel) * dimension) + (first % Panel);
                TLanes sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                for (int axis = 0; axis < dimension; axis++, source += Panel)
                {
                    TLanes coordinate = TLanes.Create(query[axis]);
                    sum0 = AddSquare(sum0, TLanes.Load(source) - coordinate);
                    sum1 = AddSquare(sum1, TLanes.Load(source + TLanes.Count) - coordinate);
                    sum2 = AddSquare(sum2, TLanes.Load(source + (2 * TLanes.Count)) - coordinate);
                    sum3 = AddSquare(sum3, TLanes.Load(source + (3 * TLanes.Count)) - coordinate);
                }

                sum0.Store(values + first);
                sum1.Store(values + first + TLanes.Count);
                sum2.Store(values + first + (2 * TLanes.Count));
                sum3.Store(values + first + (3 * TLanes.Count));
            }

            for (int first = 0; first < count; first += TLanes.Count)
            {
                Matern.Of(TLanes.Load(values + first)).Store(values + first);
            }
        }

        [MethodImpl(Hot.Inline)]
        private static TLanes AddSquare<TLanes>(TLanes sum, TLanes value)
            where TLanes : unmanaged, ILanes<TLanes, double> => TLanes.MultiplyAdd(value, value, sum);
    }
}
