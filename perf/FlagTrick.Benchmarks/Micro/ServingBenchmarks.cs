using BenchmarkDotNet.Attributes;

namespace FlagTrick.Benchmarks.Micro;

[MemoryDiagnoser]
public class ServingBenchmarks
{
    private readonly FlagModel model;
    private readonly FlagClassifier<int> classifier;
    private readonly double[] row;
    private readonly float[] singleRow;
    private readonly float[] coordinates = new float[10];

    public ServingBenchmarks()
    {
        var digits = DataSet.Load("digits");
        model = RobustPca.Fit(digits.Rows, [1, 2, 5, 10]);
        classifier = FlagClassifier.Fit<int>(digits.Rows, digits.Labels, [1, 2, 5, 10]);
        row = digits.Values[..64];
        singleRow = [.. row.Select(value => (float)value)];
    }

    [Benchmark]
    public double ScoreDouble() => model.Score(row);

    [Benchmark]
    public float ScoreFloat() => model.Score(singleRow);

    [Benchmark]
    public void TransformFloat() => model.Transform(singleRow, coordinates);

    [Benchmark]
    public int Predict() => classifier.Predict(row);
}
