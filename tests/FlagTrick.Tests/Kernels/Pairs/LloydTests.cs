using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels.Pairs;

public class LloydTests
{
    [Fact]
    public void SettledCentresAreTheWeightedMeansOfTheirNearestPoints() => Expect.ForAll(10, random =>
    {
        using var arena = new Arena { Poison = true };
        (int count, int length) = (random.Next(20, 600), random.Next(1, 12));
        double[,] points = random.Gaussian(count, length);
        double[] weights = [.. Enumerable.Range(0, count).Select(_ => 0.1 + random.NextDouble())];
        Matrix rows = arena.Copy(points.Flat(), count, length);
        var lloyd = new Lloyd(rows, arena.Copy(rows.Slice(0, 4)), arena) { Weights = weights };
        lloyd.Run(1000);

        double[][] centers = [.. lloyd.Centers.Span.ToArray().Chunk(length)];
        int[] labels = lloyd.Labels.ToArray();
        Assert.Equal(
            Enumerable.Range(0, count).Select(row => Enumerable.Range(0, 4)
                .MinBy(center => Dense.Sum(length, at => Math.Pow(points[row, at] - centers[center][at], 2)))),
            labels);
        for (int center = 0; center < 4; center++)
        {
            double Sum(Func<int, double> value) =>
                Dense.Sum(count, row => labels[row] == center ? weights[row] * value(row) : 0);
            Expect.Close([Sum(row => points[row, 0]) / Sum(_ => 1)], [centers[center][0]], 1e-12);
        }
    });

    [Fact]
    public void ACentreWithTooFewMembersIsDropped()
    {
        using var arena = new Arena();
        Matrix points = arena.Copy([9, 0, 1, 2], 4, 1);
        var lloyd = new Lloyd(points, arena.Copy(points.Slice(0, 2)), arena) { FewestMembers = 2 };
        lloyd.Run(1);

        Assert.Equal([1], lloyd.Centers.Span.ToArray());
    }
}
