namespace FlagTrick.Learning.Tests.Methods.LowRank;

public class LowRankTests
{
    [Theory]
    [InlineData(new[] { 5 }, 1e-4)]
    [InlineData(new[] { 1, 2, 5 }, 1e-2)]
    public void RecoversAPlantedMatrix(int[] dimensions, double error)
    {
        var table = new Planted(new Random(1), 2000, 100, rank: 5, share: 0.1);
        FlagModel model = LowRankPlusSparse.Fit(table.Rows, dimensions);
        Assert.True(model.Result.Converged);
        Expect.Below(table.Error(model), error);
    }

    [Theory]
    [InlineData(0.1, 50, -1, 0)]
    [InlineData(0.15, 50, 0, 0)]
    [InlineData(0.05, 1e6, -1, 0)]
    [InlineData(0.05, 50, -1, 0.2)]
    public void FindsTheRankAndRepairsAtItsDefaults(double share, double size, double least, double missing)
    {
        var random = new Random(2);
        var table = new Planted(random, 240, 60, rank: 3, share, size, least);
        table = table with { Rows = table.Rows.Map(value => random.NextDouble() < missing ? double.NaN : value) };
        FlagModel model = LowRankPlusSparse.Fit(table.Rows);
        Assert.Equal([1, 2, 3], model.Signature.Dimensions.ToArray());
        Expect.Below(table.Error(model), 1e-5);
    }

    // In so narrow a table, one column's errors can pass for a direction.
    [Fact]
    public void NoColumnKeepsItsErrorsInADirectionOfItsOwn() => Expect.ForAll(12, random =>
    {
        var table = new Planted(random, 300, 13, rank: 2, share: 0.1);
        FlagModel model = LowRankPlusSparse.Fit(table.Rows.Plus(random.Gaussian(300, 13), 0.05));
        Assert.Equal(2, model.Signature.Dimension);
    });

    [Fact]
    public void RepairsOnlyTheCorruptedCellsOfANewRowAndAllocatesNothing()
    {
        var random = new Random(3);
        var table = new Planted(random, 301, 40, rank: 2, share: 0.05);
        double[,] noisy = table.Rows.Plus(random.Gaussian(301, 40), 0.01);
        byte[] file = Fits.Bytes(LowRankPlusSparse.Fit(noisy.Pick(Enumerable.Range(0, 300))).Save);
        FlagModel model = FlagModel.Load(new MemoryStream(file));
        double[] truth = table.Truth.Row(300), row = [.. truth.Select(value => value + (0.005 * random.Normal()))];
        (row[3], row[17], row[30]) = (row[3] + 1, -400, double.NaN);
        double[] repaired = new double[40];
        Assert.Equal(3, model.Repair(row, repaired));
        Assert.Equal([3, 17, 30], Enumerable.Range(0, 40).Where(cell => repaired[cell] != row[cell]));
        Expect.Close(truth, repaired, 0.02);
        Expect.NoAllocation(() => model.Repair(row, repaired));
    }

    // The petal's length makes up most of the first direction, so the fit of least absolute error follows it.
    [Fact]
    public void AWrongCellInADominantFeatureIsBlamedAlone()
    {
        double[] row = [5.9, 3.1, 49, 1.6];
        Assert.Equal(1, LowRankPlusSparse.Fit(Generate.Sample("iris")).Repair(row, row));
        Expect.Close([5.9, 3.1, 4.5, 1.6], row, 0.5);
    }

    [Fact]
    public void ATypingErrorInMixedUnitsIsRepaired()
    {
        double[,] wine = Generate.Sample("wine");
        double[] row = wine.Row(0);
        row[2] = 99;
        Assert.Equal(1, LowRankPlusSparse.Fit(wine, options: new() { Scale = Scaling.Standard }).Repair(row, row));
        Expect.Close(wine.Row(0), row, 0.4);
    }

    [Fact]
    public void LevelsBeyondTheRankHideNoCorruptedCell()
    {
        var table = new Planted(new Random(4), 240, 60, rank: 2, share: 0.1);
        FlagModel model = LowRankPlusSparse.Fit(table.Rows, [1, 6]);
        Assert.Equal(2, model.Result.SupportedDimensions);
        Assert.NotEmpty(model.Warnings);
        Expect.Below(table.Error(model), 1e-5);
    }

    [Fact]
    public void NamesWhatItCannotDo()
    {
        double[,] rows = new Random(5).Rows(30, 6);
        Expect.Refused<NotSupportedException>("LowRank", () => NestedPca.Fit(rows).Repair(rows.Row(0), new double[6]));
        Expect.Refused("spread", () => LowRankPlusSparse.Fit(rows, options: new() { Scale = Scaling.Whiten }));
        FlagModel model = LowRankPlusSparse.Fit(rows);
        Expect.Refused("6", () => model.Repair(rows.Row(0), new double[5]));
        rows[7, 2] = double.PositiveInfinity;
        Expect.Refused("row 7, column 2", () => LowRankPlusSparse.Fit(rows));
        Expect.Refused("Infinity", () => model.Repair(rows.Row(7), new double[6]));
    }

    private sealed record Planted
    {
        // A corrupted cell is off by the size times a number between the least one and 1.
        public Planted(
            Random random, int rows, int columns, int rank, double share, double size = 50, double least = -1)
        {
            Truth = random.Gaussian(rows, rank).Times(random.Gaussian(rank, columns));
            Rows = Truth.Map(value =>
                random.NextDouble() < share ? value + (size * double.Lerp(least, 1, random.NextDouble())) : value);
        }

        public double[,] Truth { get; }

        public double[,] Rows { get; init; }

        public double Error(FlagModel model)
        {
            double[][] repaired = [.. Rows.Flat().Chunk(Rows.Width())];
            Array.ForEach(repaired, row => model.Repair(row, row));
            return Dense.Norm([.. repaired.SelectMany(row => row).Zip(Truth.Flat(), (found, cell) => found - cell)])
                / Dense.Norm(Truth.Flat());
        }
    }
}
