namespace FlagTrick.Learning.Tests.Fitting;

public class SinglePrecisionTests
{
    private static readonly FitOptions InDoubles = Managed(1) with { Solve = new() { DoublePrecision = true } };

    // Each changes a cell of a table that has a falling spectrum and noise.
    private static readonly Dictionary<string, Func<int, int, double, double, double>> Kinds = new()
    {
        ["plain"] = (_, _, signal, noise) => signal + noise,
        ["far centre"] = (_, j, signal, noise) => signal + noise + (1e4 * (j + 1)),
        ["counts"] = (_, _, signal, noise) => Math.Max(0, Math.Round(signal + noise)),
        ["outliers"] = (i, _, signal, noise) => signal + (noise * (i % 50 == 0 ? 20 : 1)),
        ["small"] = (_, _, signal, noise) => 1e-7 * (signal + noise),
        ["little noise"] = (_, _, signal, noise) => signal + (0.1 * noise),
        ["next to no noise"] = (_, _, signal, noise) => signal + (1e-4 * noise),
        ["exact inliers"] = (i, _, signal, noise) => signal + (i % 10 == 0 ? 3 * noise : 0),
        ["one unit swamps"] = (_, j, signal, noise) => (signal + noise) * (j == 3 ? 1e5 : 1),
        ["graded units"] = (_, j, signal, noise) => (signal + noise) * Math.Pow(0.5, j % 40),
        ["sentinel"] = (i, j, signal, noise) => i == 17 && j == 2 ? 1e9 : signal + noise,
        ["huge"] = (_, _, signal, noise) => 1e25 * (signal + noise),
        ["tiny"] = (_, _, signal, noise) => 1e-25 * (signal + noise),
    };

    public static TheoryData<string> All => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(All))]
    public void TheObjectiveStaysWithinAMillionthOfTheOneInDoubles(string kind)
    {
        foreach ((int count, int features, int[] levels) in (ReadOnlySpan<(int, int, int[])>)
            [(11_000, 49, [1, 2, 6]), (1800, 301, [6]), (5400, 99, [8, 40])])
        {
            float[,] rows = Draw(kind, count, features, out int[] labels);
            foreach (string name in (string[])["pca", "robust", "lda"])
            {
                FlagModel single = Fits.Fit(name, rows, labels, levels, Managed(1));
                FlagModel exact = Fits.Fit(name, rows, labels, levels, InDoubles);
                string context = $"{name}, {count} x {features}: {single.Result}, against {exact.Result}";
                Assert.True(Math.Abs((single.Result.Objective / exact.Result.Objective) - 1) < 1e-6, context);
                Assert.True(single.Result.Converged || !exact.Result.Converged, context);
                Assert.Equal(exact.Result.SupportedDimensions, single.Result.SupportedDimensions);
                Expect.Orthonormal(single.Basis, features);
                if (name != "lda")
                {
                    // The flag itself is that good, and not only the figure that the solve reports.
                    double[] scores = single.Scores(rows);
                    Expect.Close(
                        exact.Result.Objective, scores.Sum(score => name == "pca" ? score * score : score), 1e-6);
                }

                Assert.True(kind != "plain" || !single.Basis.SequenceEqual(exact.Basis), $"No floats in {context}");
            }
        }
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("lda")]
    public void ThreadsChangeNoBitAndDoublesCanBeAskedFor(string name)
    {
        float[,] rows = Draw("plain", 20_000, 280, out int[] labels);
        int[] levels = name == "lda" ? [1, 2] : [1, 3];
        Assert.Equal(
            Fits.Bytes(Fits.Fit(name, rows, labels, levels, Managed(1)).Save),
            Fits.Bytes(Fits.Fit(name, rows, labels, levels, Managed(3)).Save));

        double[,] wide = Dense.Create(rows.GetLength(0), rows.GetLength(1), (i, j) => rows[i, j]);
        double exact = Fits.Fit(name, wide, labels, levels, Managed(2)).Result.Objective;
        Expect.Close(exact, Fits.Fit(name, rows, labels, levels, InDoubles).Result.Objective, 1e-12);
        FitOptions strict = Managed(2) with { Solve = new() { Tolerance = 1e-7 } };
        Expect.Close(exact, Fits.Fit(name, rows, labels, levels, strict).Result.Objective, 1e-12);
    }

    [Theory]
    [InlineData(Method.Pca)]
    [InlineData(Method.Robust)]
    public void WeightsAndRowsAtTheCentreAreHonouredAndAWarmSolveAllocatesNothing(Method method)
    {
        float[,] rows = Draw("plain", 12_000, 48, out _);
        for (int feature = 0; feature < 48; feature++)
        {
            (rows[5, feature], rows[6, feature]) = (0, 1e4f);
        }

        double[] weights = [.. Enumerable.Range(0, 12_000).Select(row => (double)(row % 3))];
        FitOptions options = Managed(1) with { Center = Centering.None };
        using var fitter = new FlagFitter(method, rows, [1, 4], options);
        using var exact = new FlagFitter(method, rows, [1, 4], options with { Solve = InDoubles.Solve });
        double objective = fitter.Solve(new Samples(rows) { Weights = weights }).Objective;
        double expected = exact.Solve(new Samples(rows) { Weights = weights }).Objective;
        Expect.Close(expected, objective, 1e-6);
        Assert.NotEqual(expected, objective);
        Expect.NoAllocation(() => fitter.Solve(rows));
    }

    [Fact]
    public void AStartFromASampleFindsADirectionThatTheSampleLacks()
    {
        float[,] rows = Draw("plain", 18_000, 400, out _);
        for (int row = 0; row < 18_000; row++)
        {
            rows[row, 7] = row is 1 or 2 ? 9000 * (3 - (2 * row)) : 0;
        }

        FlagModel model = NestedPca.Fit(rows, [1, 2], Managed(2));
        Assert.True(model.Result.Iterations > 1, "The scatter was formed, so no sample was used.");
        Expect.Close(1, model.Basis[7], 1e-4);
    }

    private static FitOptions Managed(int threads) =>
        new() { Workspace = new() { Backend = Backends.Get(BackendKind.Managed), Threads = threads } };

    private static float[,] Draw(string kind, int count, int features, out int[] labels)
    {
        var random = new Random(count);
        double[,] axes = random.Gaussian(6, features);
        int[] classes = labels = [.. Enumerable.Range(0, count).Select(row => row % 3)];
        double[,] signal = Dense.Create(count, 6, (i, j) => (random.Normal() + (j == classes[i] ? 2 : 0)) / (1 + j))
            .Times(axes);
        (var rows, Func<int, int, double, double, double> cell) = (new float[count, features], Kinds[kind]);
        for (int index = 0; index < rows.Length; index++)
        {
            (int i, int j) = Math.DivRem(index, features);
            rows[i, j] = (float)cell(i, j, signal[i, j], (2 * random.NextDouble() - 1) * (1 + (8.0 / (4 + j))));
        }

        return rows;
    }
}
