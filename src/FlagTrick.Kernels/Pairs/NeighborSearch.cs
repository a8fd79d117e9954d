using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Which points may be a point's neighbours.</summary>
internal enum NeighborFilter
{
    Any,
    SameClass,
    OtherClass,
}

/// <summary>Every point's nearest other points, exactly, in tiles. Ties go to the earlier point.</summary>
internal unsafe struct NeighborSearch : IChunkedWork, ISimdKernel
{
    private const int Height = 48;
    private const int Width = 256;

    private Matrix points;
    private Matrix transposed;
    private Integers labels;
    private NeighborFilter filter;
    private Integers found;
    private int neighbors;
    private int panel;
    private Matrix scratch;

    /// <summary>Points into the caller's stack, since shared work may hold no reference.</summary>
    private void* deadline;

    public readonly long ScratchLength => Height * (Width + (long)neighbors);

    /// <summary>
    /// Returns that many indices for each point, with -1 for too few candidates. Recentres the points. After the
    /// deadline, the remaining points are compared only with a few hundred others.
    /// </summary>
    public static Integers Find(
        Matrix points, int neighbors, Integers labels, NeighborFilter filter, Arena arena, Deadline deadline = default)
    {
        Integers found = arena.TakeIntegers(checked(points.Rows * neighbors));
        using Arena.Scope scope = arena.Open();

        // The last row holds |y|^2 / 2; less x'y, it orders the candidates y as their distances do.
        Matrix transposed = arena.TakePadded(points.Columns + 1, points.Rows);
        points.TransposeTo(transposed);

        // Centres on medians: one far outlier drags the mean away, and the others' distances would lose digits.
        Span<double> medians = arena.Take(points.Columns);
        for (int axis = 0; axis < medians.Length; axis++)
        {
            Cutoff.Check(8L * points.Rows);
            medians[axis] = Selection.Rank(transposed[axis], points.Rows / 2);
        }

        for (int row = 0; row < points.Rows; row++)
        {
            Vectors.AddScaled(points[row], -1, medians);
        }

        points.TransposeTo(transposed);
        for (int row = 0; row < points.Rows; row++)
        {
            transposed[points.Columns, row] = Vectors.Dot(points[row], points[row]) / 2;
        }

        found.Span.Fill(-1);
        var search = new NeighborSearch
        {
            points = points,
            transposed = transposed,
            labels = labels,
            filter = filter,
            found = found,
            neighbors = neighbors,
            deadline = Unsafe.AsPointer(ref deadline),
        };
        ChunkedSum.Run(ref search, (points.Rows + Height - 1) / Height, default, arena);
        return found;
    }

    public readonly void Add(int chunk, Matrix sums, Matrix scratch) =>
        Simd.Run(this with { panel = chunk, scratch = scratch });

    [MethodImpl(Hot.Kernel)]
    public readonly void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int top = panel * Height;
        int height = Math.Min(Height, points.Rows - top);
        Matrix best = scratch.Reshape(Height * Width, height, neighbors);
        best.Span.Fill(double.PositiveInfinity);
        bool isLate = Unsafe.AsRef<Deadline>(deadline).HasPassed;
        int end = isLate ? Math.Min(points.Rows, Math.Max(Width, 2 * neighbors)) : points.Rows;
        for (int first = 0; first < end; first += Width)
        {
            int width = Math.Min(Width, points.Rows - first);
            Matrix tile = scratch.Reshape(0, height, Width);
            for (int row = 0; row < height; row++)
            {
                transposed[points.Columns].Slice(first, width).CopyTo(tile[row]);
                tile[row][width..].Fill(double.PositiveInfinity);
            }

            new RowCombinations<double>(
                points.Slice(top, height),
                transposeLeft: false,
                transposed.Slice(0, points.Columns, first, width),
                tile,
                -1).Run<TLanes>();
            for (int row = 0; row < height; row++)
            {
                double* scores = tile.Pointer(row);
                double* worst = best.Pointer(row) + neighbors - 1;
                for (int column = 0; column < width; column += TLanes.Count)
                {
                    if (TLanes.LessThanBits(TLanes.Load(scores + column), TLanes.Create(*worst)) != 0)
                    {
                        Offer(
                            top + row,
                            first + column,
                            new ReadOnlySpan<double>(scores + column, TLanes.Count),
                            best[row]);
                    }
                }
            }
        }
    }

    [MethodImpl(Hot.Kernel)]
    private readonly void Offer(int point, int first, ReadOnlySpan<double> scores, Span<double> best)
    {
        Span<int> indices = found.Span.Slice(point * neighbors, neighbors);
        for (int lane = 0; lane < scores.Length; lane++)
        {
            int candidate = first + lane;
            if (scores[lane] < best[^1]
                && candidate != point
                && (
                    filter == NeighborFilter.Any
                    || (labels[candidate] == labels[point]) == (filter == NeighborFilter.SameClass)))
            {
                Ranking.Insert(best, indices, scores[lane], candidate);
            }
        }
    }
}
