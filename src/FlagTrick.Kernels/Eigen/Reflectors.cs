using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Turns eigenvectors of a <see cref="Tridiagonalization"/> into those of the matrix that it reduced.
/// </summary>
internal static unsafe class Reflectors
{
    /// <summary>
    /// With at least this many vectors and this order, reflectors are applied in panels, as matrix products.
    /// </summary>
    private const int Many = 24, LeastOrder = 144;

    private const int Panel = 24;

    /// <summary>The fewest vectors that a thread takes, since each repeats a panel's own products.</summary>
    private const int Share = 64;

    /// <param name="reflectors">What the reduction left of the matrix.</param>
    /// <param name="order">Its order.</param>
    /// <param name="vectors">A multiple of four rows, padded with zeros.</param>
    /// <param name="arena">Scratch and threads.</param>
    public static void Apply(Matrix reflectors, int order, Matrix vectors, Arena arena)
    {
        if (vectors.Rows < Many || order < LeastOrder)
        {
            Simd.Run(new OneByOne(reflectors, order, vectors));
            return;
        }

        int chunks = ChunkedSum.Count(2.0 * order * order * vectors.Rows, vectors.Rows / Share, 0);
        var work = new InPanels(reflectors, order, vectors, chunks);
        ChunkedSum.Run(ref work, chunks, default, arena);
    }

    private readonly struct InPanels(Matrix reflectors, int order, Matrix vectors, int chunks) : IChunkedWork
    {
        public long ScratchLength => Panel * ((long)reflectors.Columns + Panel + vectors.Rows);

        [MethodImpl(Hot.Kernel)]
        public void Add(int chunk, Matrix sums, Matrix scratch)
        {
            int start = vectors.Rows * chunk / chunks, count = (vectors.Rows * (chunk + 1) / chunks) - start;
            for (int first = 1; first < order; first += Panel)
            {
                int height = Math.Min(Panel, order - first), length = Simd.Pad(first + height - 1);
                Matrix panel = scratch.Reshape(0, height, length), targets = vectors.Slice(start, count, 0, length);
                Matrix overlaps = scratch.Reshape((long)Panel * length, height, height);
                Matrix amounts = scratch.Reshape((long)Panel * (length + Panel), height, count);
                for (int row = 0; row < height; row++)
                {
                    reflectors[first + row][..(first + row)].CopyTo(panel[row]);
                    panel[row][(first + row)..].Clear();
                }

                // Each reflector meets a vector that the earlier ones have already changed.
                Product.Dots(panel, panel, overlaps);
                Product.Dots(panel, targets, amounts);
                for (int row = 1; row < height; row++)
                {
                    Product.Add(overlaps.Slice(row, 1, 0, row), amounts.Slice(0, row), amounts.Slice(row, 1), -1);
                }

                Product.AddTransposed(amounts, panel, targets, -1);
            }
        }
    }

    private readonly struct OneByOne(Matrix reflectors, int order, Matrix vectors) : ISimdKernel
    {
        // Four vectors at a time share each reflector's loads, and overlap their reductions.
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            double* overlaps = stackalloc double[4];
            nint stride = vectors.Stride;
            TLanes minusOne = TLanes.Create(-1);
            for (int active = 1; active < order; active++)
            {
                double* u = reflectors.Pointer(active);
                for (int first = 0; first < vectors.Rows; first += 4)
                {
                    double* target = vectors.Pointer(first);
                    TileColumn<TLanes, double, Four> dots = default,
                        values = default;
                    for (nint k = 0; k < active; k += TLanes.Count)
                    {
                        values.Load(target + k, stride);
                        dots.AddProduct(values, TLanes.Load(u + k));
                    }

                    TLanes.StoreSums(dots.Row0, dots.Row1, dots.Row2, dots.Row3, overlaps, add: false);
                    dots.Broadcast(overlaps, 1);
                    for (nint k = 0; k < active; k += TLanes.Count)
                    {
                        dots.Write(new AddTimes<TLanes, double>(target + k, stride, TLanes.Load(u + k) * minusOne));
                    }
                }
            }
        }
    }
}
