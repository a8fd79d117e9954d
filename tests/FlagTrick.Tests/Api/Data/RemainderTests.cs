namespace FlagTrick.Tests.Api.Data;

public class RemainderTests
{
    // Blocks of these rows hold 48 or 64, and the larger counts are cut into chunks.
    public static TheoryData<int> Counts => [47, 48, 49, 63, 64, 65, 19_199, 19_200, 19_201];

    [Theory]
    [MemberData(nameof(Counts))]
    public void EveryPassOnThreadsEqualsOneRowAtATime(int count)
    {
        const int Features = 41;
        var random = new Random(count);
        double[,] rows = random.Classes(count, Features, 3, out int[] labels);
        double[] weights = [.. labels.Select(_ => 0.5 + random.NextDouble())];
        double[] basis = random.Frame(3, Features).Flat();
        var signature = new Signature(Features, [1, 3]);
        Expect.Close(
            Passes(new Samples(new Blocks(rows, [1], labels, weights)), threads: 1),
            Passes(new Samples(rows) { Labels = labels, Weights = weights }, threads: 3),
            1e-11 * count);

        double[] Passes(Samples samples, int threads)
        {
            using Workspace workspace = Backends.Open(threads: threads);
            double[][] gradients = [.. Enumerable.Range(0, 4).Select(_ => new double[basis.Length])];
            double[] median = new double[Features];
            double[] between = new double[Features * Features];
            double[] within = new double[Features * Features];
            Centers.GeometricMedian(samples, median, workspace);
            Scatters.Lda(samples, 3, between, within, workspace);
            double[] costs =
            [
                PcaProblem.Evaluate(samples, signature, basis, gradients[0], workspace),
                RobustProblem.Evaluate(samples, signature, basis, gradients[1], workspace),
                AngularProblem.Evaluate(samples, AngularLoss.Angle, signature, basis, gradients[2], workspace),
                CompletionProblem.Evaluate(samples, signature, basis, gradients[3], workspace),
            ];
            return [.. costs, .. median, .. between, .. within, .. gradients.SelectMany(gradient => gradient)];
        }
    }
}
