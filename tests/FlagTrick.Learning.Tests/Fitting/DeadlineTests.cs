using System.Globalization;
using System.Runtime.InteropServices;
using FlagTrick.Kernels;

namespace FlagTrick.Learning.Tests.Fitting;

// No test here reads a clock: a deadline has passed at the start, or passes at a known iteration, or never does.
public sealed class DeadlineTests
{
    private const int Rows = 6000, Features = 6;

    private static readonly FitOptions Cancelled = new() { Solve = new() { Cancellation = new(true) } };

    public static TheoryData<string> Names =>
        [.. FlagMethod.All.Select(method => $"{method.Method}"), "classifier", "regressor"];

    public static TheoryData<string> Unbound => [.. Names.Cast<string>().Where(name => name != "Cluster")];

    // Every row that the sample does not need is infinite, which any fit that read it would refuse.
    [Theory]
    [MemberData(nameof(Unbound))]
    public void ALateFitReadsOnlyItsSmallestSample(string name)
    {
        double[,] rows = new Random(1).Classes(Rows, Features, 3, out int[] labels);
        double[] values = [.. Enumerable.Range(0, Rows).Select(row => rows[row, 0] * rows[row, 1])];
        FlagModel clean = Fit(name, rows, labels, values, Cancelled);
        int used = int.Parse(clean.Choices["timedRows"], CultureInfo.InvariantCulture);
        Assert.InRange(used, 256, 300);
        Assert.Equal(StopReason.Cancelled, clean.Result.Stop);
        Assert.Contains(clean.Warnings, warning => $"{warning.Message}".Contains($"only {used} of the 6000 rows"));

        double[,] poisoned = new double[Rows, Features];
        MemoryMarshal.CreateSpan(ref poisoned[0, 0], poisoned.Length).Fill(double.PositiveInfinity);
        foreach (int row in Sampled(name))
        {
            Array.Copy(rows, row * Features, poisoned, row * Features, Features);
        }

        Assert.Equal(clean.Basis.ToArray(), Fit(name, poisoned, labels, values, Cancelled).Basis.ToArray());
    }

    [Fact]
    public void ACutoffEndsAPassAfterBoundedWork()
    {
        using var arena = new Arena();
        Matrix<double> tall = arena.TakeZeroed(40_000, 64), axes = arena.TakeZeroed(64, 64),
        result = arena.TakeLike(tall);
        result.Span.Fill(1);
        using Cutoff.Scope watched = Cutoff.Arm(Deadline.After(null, new(true)), Overrun.Abandon);
        Assert.Throws<CutoffException>(() => Product.Dots(tall, axes, result));
        Assert.Equal(1, result[10_000, 0]);
        Assert.Throws<CutoffException>(() => tall.CopyTo(result));
        Assert.Equal(1, result[10_000, 0]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ALimitThatIsNotReachedChangesNothing(string name)
    {
        double[,] rows = new Random(2).Classes(1100, Features, 3, out int[] labels);
        double[] values = [.. Enumerable.Range(0, 1100).Select(row => rows[row, 0])];
        using var source = new CancellationTokenSource();
        var patient =
            new FitOptions { Solve = new() { TimeLimit = TimeSpan.FromHours(1), Cancellation = source.Token } };
        FlagModel free = Fit(name, rows, labels, values, new()), limited = Fit(name, rows, labels, values, patient);
        Assert.Equal(free.Basis.ToArray(), limited.Basis.ToArray());
        Assert.Equal(free.Threshold, limited.Threshold);
        Assert.DoesNotContain("timedRows", limited.Choices.Keys);
    }

    [Fact]
    public void ALateFitOfSortedRowsSeesThemAllAndKeepsARareClass()
    {
        double[,] rows = new Random(3).Classes(Rows, Features, 3, out int[] labels);
        int[] order = [.. Enumerable.Range(0, Rows).OrderBy(row => labels[row])];
        (rows, labels) = (rows.Pick(order), Array.ConvertAll(order, row => labels[row]));
        labels[10] = labels[11] = 3;
        var classifier = FlagClassifier.Fit<int>(rows, labels, options: new() { Fit = Cancelled });
        Assert.Equal([0, 1, 2, 3], classifier.Classes.ToArray());
        Assert.InRange(classifier.Predict(rows).Zip(labels).Count(pair => pair.First == pair.Second), 0.9 * Rows, Rows);
    }

    [Fact]
    public void ALateClusteringStillLabelsEveryRow()
    {
        double[,] rows = new Random(4).Classes(Rows, Features, 3, out int[] labels);
        FlagModel model = SpectralClustering.Fit(rows, options: Cancelled with { Clusters = 3 });
        int agreeing = model.ClusterLabels.ToArray().Zip(labels).CountBy(pair => pair).Select(cell => cell.Value)
            .OrderDescending().Take(3).Sum();
        Assert.InRange(agreeing, 0.9 * Rows, Rows);
        Assert.Equal(model.ClusterLabels.ToArray(),
            FlagModel.Load(new MemoryStream(Fits.Bytes(model.Save))).ClusterLabels.ToArray());
    }

    [Fact]
    public void ABadRowInTheSampleIsNamedByItsPlaceInTheTable()
    {
        double[,] rows = new Random(5).Classes(Rows, Features, 3, out _);
        int bad = Sampled("Pca").ElementAt(100);
        rows[bad, 2] = double.NaN;
        var error = Assert.ThrowsAny<ArgumentException>(() => NestedPca.Fit(rows, options: Cancelled));
        Assert.Contains($"row {bad}, column 2", error.Message);
    }

    private static IEnumerable<int> Sampled(string name)
    {
        (int[] first, int[] second) = (new int[256], new int[name == "Adapt" ? 256 : 0]);
        Sampler.Pick(Rows, first, 0);
        Sampler.Pick(Rows, second, 1);
        return name == "Monitor" ? Enumerable.Range(Rows - 256, 256) : [.. first, .. second];
    }

    private static FlagModel Fit(string name, double[,] rows, int[] labels, double[] values, FitOptions options)
    {
        if (!Enum.TryParse(name, out Method named))
        {
            return name == "classifier"
                ? FlagClassifier.Fit<int>(rows, labels, options: new() { Fit = options }).Model
                : FlagRegressor.Fit(rows, values, options: new() { Fit = options }).Model;
        }

        var method = FlagMethod.Of(named);
        bool hasLabels = method.Has(MethodTraits.NeedsLabels);
        var request =
            new FitRequest(method, new Samples(rows) { Labels = hasLabels ? labels : default }, [1, 2], options)
            {
                Classes = hasLabels ? 3 : 0,
                Graphs = method.Has(MethodTraits.NeedsGraph) ? GraphCriterion.LocalityPreserving(5) : null,
                Target = method.Has(MethodTraits.PredictsValues) && !method.Has(MethodTraits.PairsRows)
                ? new MatrixView(values, values.Length, 1)
                : method.Has(MethodTraits.NeedsTarget) ? (MatrixView)rows : default,
            };
        return ModelFit.Run(request);
    }
}
