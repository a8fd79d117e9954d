namespace FlagTrick.Learning.Tests.Streaming;

public class LargeDataTests
{
    public static TheoryData<Method, Scaling, int> Cases =>
        new()
        {
            { Method.Pca, Scaling.None, 9 },
            { Method.Pca, Scaling.Standard, 400 },
            { Method.Robust, Scaling.None, 9 },
            { Method.Robust, Scaling.None, 400 },
            { Method.Lda, Scaling.None, 9 },
            { Method.Lda, Scaling.None, 400 },
            { Method.Lda, Scaling.Whiten, 9 },
            { Method.Angular, Scaling.None, 9 },
            { Method.Complete, Scaling.Standard, 9 },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void BlocksAndShardsEqualTheFitInMemory(Method method, Scaling scale, int features) =>
        Expect.ForAll(2, random =>
        {
            const int Count = 150;
            double[,] rows = random.Classes(Count, features, 3, out int[] labels);
            double[] weights = [.. labels.Select(_ => 0.5 + random.NextDouble())];
            var options = new FitOptions { Scale = scale };
            FlagModel expected = Fit(new Samples(rows) { Labels = labels, Weights = weights });
            foreach (int[] sizes in new int[][] { [1], [31, 0, 33, 32], [random.Next(1, Count)] })
            {
                Compare(Fit(new Samples(new Blocks(rows, sizes, labels, weights))));
            }

            int[] starts = [0, random.Next(Count), 0, Count];
            starts[2] = random.Next(2) == 0 ? starts[1] : random.Next(starts[1], Count);
            Exception?[] errors = Ranks.Run(3, (rank, sum) =>
            {
                (int first, int count) = (starts[rank], starts[rank + 1] - starts[rank]);
                Compare(
                    Fit(
                        new Samples(((MatrixView)rows).Slice(first, count))
                        {
                            Labels = labels.AsSpan(first, count),
                            Weights = weights.AsSpan(first, count),
                            AllReduce = sum,
                        }));
            });
            Assert.All(errors, Assert.Null);

            FlagModel Fit(Samples samples) => Fitter.Fit(method, samples, [1, 2], options, classes: 3);

            void Compare(FlagModel model)
            {
                Expect.Close(expected.Result.Objective, model.Result.Objective, 1e-9);
                Expect.Close(expected.Threshold, model.Threshold, 1e-5);
                Expect.Close(expected.ExplainedVariance, model.ExplainedVariance, 1e-5);
            }
        });

    [Theory]
    [InlineData("cell", "row 3, column 1")]
    [InlineData("signature", "strictly increasing")]
    [InlineData("observer", "observer")]
    [InlineData("cap", "cap")]
    [InlineData("threads", "Threads")]
    public void AllRanksStopWhenOneFails(string fault, string cause)
    {
        Exception?[] errors = Ranks.Run(3, (rank, sum) =>
        {
            string own = rank == 1 ? fault : "";
            double[,] rows = new Random(rank).Rows(40, 5);
            rows[3, 1] = own == "cell" ? double.NaN : 0;
            var options = new FitOptions
            {
                Solve = new()
                {
                    Observer = own == "observer" ? new Observer(_ => throw new FormatException("observer")) : null,
                },
                Workspace = new() { MaxBytes = own == "cap" ? 2000 : null, Threads = own == "threads" ? 0 : 1 },
            };
            RobustPca.Fit(new Samples(rows) { AllReduce = sum }, own == "signature" ? [2, 1] : [1, 2], options);
        });
        Assert.All(errors, (error, rank) =>
            Assert.Contains(rank == 1 ? cause : "Another process", error!.Message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ARankWithBadWorkspaceOptionsLeavesNoneWaiting(bool accumulates)
    {
        Exception?[] errors = Ranks.Run(2, (rank, sum) =>
        {
            var samples = new Samples(new Random(rank).Rows(40, 5)) { AllReduce = sum };
            var options = new WorkspaceOptions { Threads = rank };
            if (accumulates)
            {
                new ScatterAccumulator(5).Add(samples, options);
            }
            else
            {
                SignatureChoice.FromRows(samples, 3, new() { Workspace = options });
            }
        });
        Assert.All(errors, (error, rank) =>
            Assert.Contains(rank == 0 ? "Threads" : "Another process", error!.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void RanksShareCancellationAndNoticeDifferentShapes()
    {
        Assert.All(
            Ranks.Run(3, (rank, sum) =>
                Assert.Equal(
                    StopReason.Cancelled,
                    RobustPca
                        .Fit(
                            new Samples(new Random(rank).Rows(40, 5)) { AllReduce = sum },
                            [1],
                            new() { Solve = new() { Cancellation = new(rank == 2) } })
                        .Result.Stop)),
            Assert.Null);
        Assert.All(
            Ranks.Run(2, (rank, sum) =>
                NestedPca.Fit(new Samples(new Random(rank).Rows(40, 5 + rank)) { AllReduce = sum }, [1])),
            error => Assert.Contains("out of step", error!.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void ASourceThatChangesOrHoldsABadCellIsNamed()
    {
        double[,] rows = new Random(1).Rows(50, 4);
        Expect.Refused("on an earlier pass", () => RobustPca.Fit(new Samples(new Shrinking(rows))));
        rows[37, 2] = double.NaN;
        Expect.Refused("row 37, column 2", () => RobustPca.Fit(new Samples(new Blocks(rows, [8]))));
    }

    private sealed class Shrinking(double[,] rows) : IRowSource
    {
        private int passes;
        private bool done;

        public int Features => rows.Width();

        public void Rewind() => (passes, done) = (passes + 1, false);

        public bool TryRead(out Samples block)
        {
            block = ((MatrixView)rows).Slice(0, rows.Height() - passes);
            return done = !done;
        }
    }
}
