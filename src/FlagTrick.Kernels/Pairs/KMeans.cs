using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Lloyd's algorithm from k-means++ seeds, keeping the best of several starts.</summary>
/// <remarks>Arthur and Vassilvitskii, k-means++: the advantages of careful seeding (2007).</remarks>
internal static class KMeans
{
    /// <summary>A later start must win by more than this share, so that rounding cannot choose.</summary>
    private const double Tie = 1e-9;

    private const int MaxIterations = 300;

    /// <summary>Labels the points, numbering clusters by first appearance. The deadline ends the steps.</summary>
    public static void Cluster(
        Matrix points, int clusters, int starts, long seed, Span<int> labels, Arena arena, Deadline deadline = default)
    {
        using Arena.Scope scope = arena.Open();
        Matrix centers = arena.Take(clusters, points.Columns);
        var lloyd = new Lloyd(points, centers, arena);
        Span<int> counts = arena.TakeIntegers(clusters).Span;
        var random = new SplitMix(seed);
        double best = double.PositiveInfinity;
        for (int start = 0; start < starts && (start == 0 || !deadline.HasPassed); start++)
        {
            Seed(points, centers, lloyd.Distances, ref random);
            lloyd.Run(MaxIterations, deadline);
            double inertia = TensorPrimitives.Sum<double>(lloyd.Distances);
            if (inertia < best * (1 - Tie))
            {
                best = inertia;
                lloyd.Labels.CopyTo(labels);
            }
        }

        counts.Fill(-1);
        int next = 0;
        foreach (ref int label in labels)
        {
            label = counts[label] >= 0 ? counts[label] : counts[label] = next++;
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void Seed(Matrix points, Matrix centers, Span<double> distances, ref SplitMix random)
    {
        distances.Fill(double.PositiveInfinity);
        int chosen = random.Next(points.Rows);
        for (int center = 0; center < centers.Rows; center++)
        {
            points[chosen].CopyTo(centers[center]);
            double total = 0;
            for (int point = 0; point < points.Rows; point++)
            {
                distances[point] = Math.Min(distances[point], Lloyd.SquaredDistance(points[point], centers[center]));
                total += distances[point];
            }

            double target = random.NextDouble() * total;
            for (chosen = 0; chosen < points.Rows - 1 && target >= distances[chosen]; chosen++)
            {
                target -= distances[chosen];
            }
        }
    }
}
