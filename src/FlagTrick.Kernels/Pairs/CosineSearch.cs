using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Finds the rows of a corpus that have the greatest products with each query, among them all.</summary>
internal unsafe struct CosineSearch<T> : IChunkedWork, ISimdKernel
    where T : unmanaged, INumberBase<T>
{
    private const int Height = 96, Width = 256;

    private Matrix<T> queries, transposed;
    private Matrix negated, scratch;
    private Integers found;
    private int firstOwn, rows, panel;

    public readonly long ScratchLength => Height * Width;

    /// <summary>Returns each query's best rows, best first, in the caller's arena scope.</summary>
    /// <param name="queries">The queries.</param>
    /// <param name="corpus">The rows, of which there must be more than are wanted.</param>
    /// <param name="firstOwn">The row that the first query is, which it must not find, and so on; or -1.</param>
    /// <param name="negated">Receives their products, negated. Its width is the number wanted.</param>
    /// <param name="arena">Scratch, and the threads.</param>
    public static Integers Find(Matrix<T> queries, Matrix<T> corpus, int firstOwn, Matrix negated, Arena arena)
    {
        Integers found = arena.TakeIntegers(queries.Rows * negated.Columns);
        using Arena.Scope scope = arena.Open();

        // Each strip of the corpus lies together, so that a tile reads it in order.
        int strips = (corpus.Rows + Width - 1) / Width;
        Matrix<T> transposed = SplitProduct<T>.Take(strips * corpus.Columns, Width, arena);
        transposed.Slice((strips - 1) * corpus.Columns, corpus.Columns).Clear();
        for (int strip = 0; strip < strips; strip++)
        {
            corpus.Slice(strip * Width, Math.Min(Width, corpus.Rows - (strip * Width)))
                .TransposeTo(transposed.Slice(strip * corpus.Columns, corpus.Columns));
        }

        negated.Span.Fill(double.PositiveInfinity);
        found.Span.Clear();
        var search = new CosineSearch<T>
        {
            queries = queries,
            transposed = transposed,
            negated = negated,
            found = found,
            firstOwn = firstOwn,
            rows = corpus.Rows,
        };
        ChunkedSum.Run(ref search, Math.Max(1, (queries.Rows + Height - 1) / Height), default, arena);
        return found;
    }

    public readonly void Add(int chunk, Matrix sums, Matrix scratch) =>
        Simd.Run(this with { panel = chunk, scratch = scratch });

    [MethodImpl(Hot.Kernel)]
    public readonly void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int top = panel * Height, height = Math.Min(Height, queries.Rows - top), wanted = negated.Columns;
        Matrix tile = scratch.Reshape(0, height, Width);
        for (int first = 0; first < rows; first += Width)
        {
            tile.Clear();
            Matrix<T> strip = transposed.Slice(first / Width * queries.Columns, queries.Columns);
            Simd.Run<T, RowCombinations<T>>(new RowCombinations<T>(queries.Slice(top, height), false, strip, tile, -1));
            Cutoff.Check((long)height * Width * queries.Columns / 32);
            for (int row = 0; row < height; row++)
            {
                Span<double> best = negated[top + row];
                Span<int> owners = found.Span.Slice((top + row) * wanted, wanted);
                double* scores = tile.Pointer(row);
                int own = firstOwn < 0 ? -1 : firstOwn + top + row;
                for (int column = 0; column < Width; column += TLanes.Count)
                {
                    uint lanes = TLanes.LessThanBits(TLanes.Load(scores + column), TLanes.Create(best[^1]));
                    for (; lanes != 0; lanes &= lanes - 1)
                    {
                        int at = column + BitOperations.TrailingZeroCount(lanes);
                        if (scores[at] < best[^1] && first + at != own && first + at < rows)
                        {
                            Ranking.Insert(best, owners, scores[at], first + at);
                        }
                    }
                }
            }
        }
    }
}
