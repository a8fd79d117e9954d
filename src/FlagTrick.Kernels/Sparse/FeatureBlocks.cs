using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Products of blocks of long vectors that are held in floats, with a row for each feature.</summary>
internal static unsafe class FeatureBlocks
{
    /// <summary>This many features of a block stay in the first-level cache while the other blocks pass.</summary>
    private const int Band = 128;

    private const int Chunks = 8;

    /// <summary>An uninitialised matrix with no gaps, whose width must be whole vectors.</summary>
    public static Matrix<float> Take(int rows, int width, Arena arena) =>
        arena.Take(rows, width / 2).Overlay<float>(0, rows, width, width);

    /// <summary>
    /// Writes the products of several blocks' vectors with one block's, in a row for each of the first.
    /// </summary>
    /// <param name="blocks">Blocks of the same shape as the other one, each below the last.</param>
    /// <param name="other">The one block.</param>
    /// <param name="products">Has no gaps.</param>
    /// <param name="arena">Threads.</param>
    public static void Overlaps(Matrix<float> blocks, Matrix<float> other, Matrix products, Arena arena)
    {
        var work = new Work(blocks, other, default, keepsTarget: true);
        products.Clear();
        ChunkedSum.Run(ref work, Chunks, products.Reshape(0, 1, products.Rows * products.Columns), arena);
    }

    /// <summary>Adds combinations of the blocks' vectors to a block, or replaces it by them.</summary>
    public static void Combine(
        Matrix<float> blocks, Matrix coefficients, double factor, Matrix<float> target, bool adds, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix<float> rounded = Take(coefficients.Rows, coefficients.Columns, arena);
        for (int index = 0; index < rounded.Span.Length; index++)
        {
            rounded.Data[index] = (float)(factor * coefficients.Data[index]);
        }

        var work = new Work(blocks, target, rounded, adds);
        ChunkedSum.Run(ref work, Chunks, default, arena);
    }

    private readonly struct Work(
        Matrix<float> blocks, Matrix<float> target, Matrix<float> coefficients, bool keepsTarget)
        : IChunkedWork
    {
        public long ScratchLength => 0;

        public void Add(int chunk, Matrix sums, Matrix scratch)
        {
            (int features, int width) = (target.Rows, target.Columns);
            int end = (int)((long)features * (chunk + 1) / Chunks);
            for (int first = (int)((long)features * chunk / Chunks); first < end; first += Band)
            {
                Matrix<float> band = target.Slice(first, Math.Min(Band, end - first));
                if (!keepsTarget)
                {
                    band.Clear();
                }

                for (int block = 0; block < blocks.Rows / features; block++)
                {
                    Matrix<float> source = blocks.Slice((block * features) + first, band.Rows);
                    if (coefficients.IsEmpty)
                    {
                        Matrix products = sums.Reshape(block * width * width, width, width);
                        Simd.Run<float,
                        RowCombinations<float>>(new RowCombinations<float>(source, true, band, products, 1));
                    }
                    else
                    {
                        Simd.Run<float,
                        Combination>(new Combination(source, coefficients.Slice(block * width, width), band));
                    }
                }
            }
        }
    }

    private readonly struct Combination(Matrix<float> source, Matrix<float> coefficients, Matrix<float> target)
        : ISimdKernel<float>
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            nint width = target.Columns;
            for (int row = 0; row < target.Rows; row += 4)
            {
                // A short last group repeats its first row, and so writes the same sums twice.
                nint second = row + 1 < target.Rows ? width : 0, third = row + 2 < target.Rows ? 2 * width : 0;
                nint fourth = row + 3 < target.Rows ? 3 * width : 0;
                for (int lane = 0; lane < width; lane += TLanes.Count)
                {
                    float* amounts = source.Pointer(row), sums = target.Pointer(row) + lane, vector =
                        coefficients.Data + lane;
                    TLanes sum0 = TLanes.Load(sums), sum1 = TLanes.Load(sums + second);
                    TLanes sum2 = TLanes.Load(sums + third), sum3 = TLanes.Load(sums + fourth);
                    for (float* last = amounts + width; amounts < last; amounts++, vector += width)
                    {
                        TLanes coefficient = TLanes.Load(vector);
                        sum0 = TLanes.MultiplyAdd(TLanes.Create(*amounts), coefficient, sum0);
                        sum1 = TLanes.MultiplyAdd(TLanes.Create(amounts[second]), coefficient, sum1);
                        sum2 = TLanes.MultiplyAdd(TLanes.Create(amounts[third]), coefficient, sum2);
                        sum3 = TLanes.MultiplyAdd(TLanes.Create(amounts[fourth]), coefficient, sum3);
                    }

                    sum0.Store(sums);
                    sum1.Store(sums + second);
                    sum2.Store(sums + third);
                    sum3.Store(sums + fourth);
                }
            }
        }
    }
}
