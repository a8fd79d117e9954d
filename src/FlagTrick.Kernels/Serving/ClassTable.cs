using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Each class's squared Mahalanobis distance at every level, with a class in each lane. A level's whitening is the
/// leading part of the next one's, so one triangular product serves them all.
/// </summary>
internal sealed unsafe class ClassTable(int classes, int[] levels)
{
    private readonly AlignedArray<double> values = new(checked(Simd.Pad(classes) * levels[^1] * (levels[^1] + 3) / 2));

    /// <summary>The results of one level, padding included.</summary>
    public int Stride { get; } = Simd.Pad(classes);

    /// <summary>Stores one class: the lower triangle that whitens it, and its mean.</summary>
    public void Set(int label, Matrix whitening, ReadOnlySpan<double> mean)
    {
        for (int axis = 0, slot = label; axis < mean.Length; axis++)
        {
            values.Span[slot] = -Vectors.Dot(whitening[axis][..(axis + 1)], mean[..(axis + 1)]);
            slot += Stride;
            for (int earlier = 0; earlier <= axis; earlier++, slot += Stride)
            {
                values.Span[slot] = whitening[axis, earlier];
            }
        }
    }

    /// <summary>
    /// A whitened coordinate's offset, as term 0, and then its factors on the coordinates up to its own.
    /// </summary>
    public double Term(int label, int axis, int term) =>
        term > axis + 1 ? 0 : values.Span[label + (Stride * ((axis * (axis + 3) / 2) + term))];

    public void Measure(ReadOnlySpan<double> point, Span<double> distances)
    {
        fixed (double* table = values.Span, query = point, results = distances[..(levels.Length * Stride)])
        {
            Simd.Run(new Pass(table, query, results, levels, Stride));
        }
    }

    private readonly struct Pass(double* table, double* query, double* results, int[] levels, int stride) : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            for (int first = 0; first < stride; first += TLanes.Count)
            {
                double* source = table + first;
                TLanes squares = default;
                for (int level = 0, axis = 0; level < levels.Length; level++)
                {
                    for (; axis < levels[level]; axis++)
                    {
                        TLanes sum = TLanes.Load(source);
                        source += stride;
                        for (int earlier = 0; earlier <= axis; earlier++, source += stride)
                        {
                            sum = TLanes.MultiplyAdd(TLanes.Load(source), TLanes.Create(query[earlier]), sum);
                        }

                        squares = TLanes.MultiplyAdd(sum, sum, squares);
                    }

                    squares.Store(results + (level * stride) + first);
                }
            }
        }
    }
}
