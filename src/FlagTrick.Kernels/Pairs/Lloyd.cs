using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// Lloyd's steps from given centres: each point joins its nearest centre, and each centre moves to its members'
/// weighted mean. It borrows from the caller's arena scope.
/// </summary>
/// <param name="points">The points, which should lie near the origin beside their spread.</param>
/// <param name="centers">The first centres. They are moved in place.</param>
/// <param name="arena">Scratch.</param>
internal ref struct Lloyd(Matrix points, Matrix centers, Arena arena)
{
    private const int BlockRows = 256;

    private readonly Matrix products = arena.TakePadded(Math.Min(BlockRows, points.Rows), centers.Rows);
    private readonly Span<double> halfSquares = arena.Take(centers.Rows);
    private readonly Span<int> members = arena.TakeIntegers(centers.Rows).Span;

    /// <summary>A weight for each point, or empty for ones.</summary>
    public ReadOnlySpan<double> Weights { get; init; }

    /// <summary>The weight of an imaginary member at the origin, which every centre has.</summary>
    public double PriorWeight { get; init; }

    /// <summary>A centre with fewer members is dropped, unless none has more. Labels are not renumbered.</summary>
    public int FewestMembers { get; init; }

    public Matrix Centers { get; private set; } = centers;

    /// <summary>Each point's centre at the last assignment.</summary>
    public Span<int> Labels { get; } = arena.TakeIntegers(points.Rows).Span;

    /// <summary>Each point's squared distance from that centre.</summary>
    public Span<double> Distances { get; } = arena.Take(points.Rows);

    /// <summary>Each centre's total weight at the last move.</summary>
    public Span<double> Masses { get; } = arena.Take(centers.Rows);

    /// <summary>Steps until no point changes its centre, or the steps or the time run out.</summary>
    public void Run(int steps, Deadline deadline = default)
    {
        Labels.Fill(-1);
        for (int step = 0; step < steps && Assign() && !deadline.HasPassed; step++)
        {
            Move();
        }
    }

    [MethodImpl(Hot.Inline)]
    public static double SquaredDistance(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int index = 0; index < first.Length; index++)
        {
            double difference = first[index] - second[index];
            sum += difference * difference;
        }

        return sum;
    }

    /// <summary>Writes the index of the centre that is nearest to each row.</summary>
    public static void Nearest(StridedRows rows, Matrix centers, Span<int> labels, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix room = arena.Take(BlockRows, rows.Columns), products = arena.TakePadded(BlockRows, centers.Rows);
        Span<double> halves = HalfSquares(centers, arena.Take(centers.Rows));
        for (int first = 0; first < rows.Rows; first += BlockRows)
        {
            Matrix block = room.Slice(0, Math.Min(BlockRows, rows.Rows - first));
            rows.Slice(first, block.Rows).CopyTo(block);
            Product.Dots(block, centers, products.Slice(0, block.Rows));
            for (int row = 0; row < block.Rows; row++)
            {
                labels[first + row] = Nearest(halves, products[row]);
            }
        }
    }

    private static Span<double> HalfSquares(Matrix centers, Span<double> room)
    {
        for (int center = 0; center < centers.Rows; center++)
        {
            room[center] = Vectors.Dot(centers[center], centers[center]) / 2;
        }

        return room[..centers.Rows];
    }

    // The centre c that is nearest to x has the least |c|^2 / 2 - x'c.
    [MethodImpl(Hot.Inline)]
    private static int Nearest(ReadOnlySpan<double> halves, ReadOnlySpan<double> products)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int center = 0; center < halves.Length; center++)
        {
            double value = halves[center] - products[center];
            (nearest, least) = value < least ? (center, value) : (nearest, least);
        }

        return nearest;
    }

    // Returns whether any label changed.
    [MethodImpl(Hot.Kernel)]
    private readonly bool Assign()
    {
        Span<double> halves = HalfSquares(Centers, halfSquares);
        bool changed = false;
        for (int first = 0; first < points.Rows; first += BlockRows)
        {
            Matrix block = points.Slice(first, Math.Min(BlockRows, points.Rows - first));
            Product.Dots(block, Centers, products.Slice(0, block.Rows, 0, halves.Length));
            for (int row = 0; row < block.Rows; row++)
            {
                int nearest = Nearest(halves, products[row]);
                changed |= Labels[first + row] != nearest;
                Labels[first + row] = nearest;
                Distances[first + row] = SquaredDistance(block[row], Centers[nearest]);
            }
        }

        return changed;
    }

    [MethodImpl(Hot.Kernel)]
    private void Move()
    {
        Centers.Clear();
        members.Clear();
        Masses.Fill(PriorWeight);
        for (int point = 0; point < points.Rows; point++)
        {
            (int label, double weight) = (Labels[point], Weights.IsEmpty ? 1 : Weights[point]);
            members[label]++;
            Masses[label] += weight;
            for (int column = 0; column < points.Columns; column++)
            {
                Centers[label, column] += weight * points[point, column];
            }
        }

        (int kept, int fewest) = (0, Math.Min(FewestMembers, TensorPrimitives.Max<int>(members)));
        for (int center = 0; center < Centers.Rows; center++)
        {
            if (members[center] < fewest)
            {
                continue;
            }

            if (Masses[center] > 0)
            {
                Vectors.Scale(Centers[center], 1 / Masses[center], Centers[kept]);
            }
            else
            {
                // An empty cluster restarts on the point that is served worst.
                int farthest = TensorPrimitives.IndexOfMax<double>(Distances);
                points[farthest].CopyTo(Centers[kept]);
                Distances[farthest] = 0;
            }

            Masses[kept++] = Masses[center];
        }

        Centers = Centers.Slice(0, kept);
    }
}
