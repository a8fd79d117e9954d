using FlagTrick.Kernels;

namespace FlagTrick.Learning.Tests.Sampling;

public class SamplerTests
{
    private const int Rows = 40, Taken = 10, Draws = 5000;

    [Theory]
    [InlineData("subset")]
    [InlineData("shuffled")]
    [InlineData("stratified")]
    [InlineData("copy")]
    public void EveryRowIsAsLikelyAsAnyOtherAndNoneRepeats(string way)
    {
        using var arena = new Arena();
        double[,] numbers = Dense.Create(Rows, 1, (row, _) => row);
        double[] shares = new double[Rows];
        for (int seed = 0; seed < Draws; seed++)
        {
            using Arena.Scope scope = arena.Open();
            int[] picked = new int[Taken];
            Sampler.Pick(Rows, picked, seed);
            int[] chosen = way switch
            {
                "subset" => Sampler.Subset(Rows, Taken, seed),
                "shuffled" => Sampler.Shuffled(Rows, Taken, seed),
                "copy" => [.. Sampler.Copy(numbers, Taken, seed, arena).Rows.Span.ToArray().Select(cell => (int)cell)],
                _ => picked,
            };
            Assert.Equal(Taken, chosen.Distinct().Count());
            Array.ForEach(chosen, row => shares[row] += 1.0 / Draws);
        }

        Assert.All(shares, share => Assert.InRange(share, 0.21, 0.29));
    }

    [Fact]
    public void AStratifiedSampleKeepsRareGroupsAndEachGroupsWeight()
    {
        double[] weights = [.. Enumerable.Repeat(2.0, 1030)];
        int[] kept =
            Sampler.Stratified([[.. Enumerable.Range(0, 1000)], [.. Enumerable.Range(1000, 30)]], 0.1, weights, 1);

        Assert.Equal((100, 30), (kept.Count(row => row < 1000), kept.Count(row => row >= 1000)));
        Expect.Close(2060, kept.Sum(row => weights[row]), 1e-12);
    }
}
