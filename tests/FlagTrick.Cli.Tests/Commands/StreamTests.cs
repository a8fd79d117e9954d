using System.IO.Pipes;
using System.Text;
using FlagTrick.Cli.Output;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class StreamTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("score MODEL", "id,a,b,c\n", "{0},1.5,3.5,0.5\n")]
    [InlineData("score MODEL", "id;a;b;c\r\n", "\"{0}\";1,5;3,5;0,5\r\n")]
    [InlineData("score MODEL", "", "{{\"id\": \"{0}\", \"a\": 1, \"b\": 3, \"c\": 0}}\n")]
    [InlineData("track", "id,a,b,c\n", "{0},1.5,3.5,0.5\n")]
    public async Task EachRowIsAnsweredBeforeTheNextArrives(string command, string header, string row)
    {
        ToolRun.Of($"fit pca {Untidy("join-train.csv")} --signature 1 --output {folder.Model}").Succeeded();
        using var run = new Conversation(
            [.. command.Split(' ').Select(word => word.Replace("MODEL", folder.Model)), "-", "--keep", "id"]);
        run.Send(header);
        for (int index = 0; index < 30; index++)
        {
            // The second half of a row comes apart from the first.
            string text = string.Format(null, row, $"r{index}");
            run.Send(text[..5]);
            run.Send(text[5..]);
            if (index == 0)
            {
                Assert.Equal("id,score,outlier", await run.Receive());
            }

            Assert.StartsWith($"r{index},", await run.Receive());
        }

        run.End();
        Assert.Equal(0, await run.Status.WaitAsync(Patience));
    }

    [Fact]
    public async Task AnInterruptedTrackerSavesItsModel()
    {
        using var run = new Conversation(["track", "-", "--save", folder.Model]);
        run.Send("a,b\n1.5,2\n3,4.5\n");
        await run.Receive();
        await run.Receive();
        await run.Receive();

        await run.Interruption.CancelAsync();

        Assert.Equal(0, await run.Status.WaitAsync(Patience));
        Assert.Equal(["a", "b"], FlagModel.Load(folder.Model).FeatureNames);
    }

    [Fact]
    public void TrackGivesTheLibrarysScoresAndFlagsAPlantedRow()
    {
        var random = new Random(1);
        double[][] rows = Array.ConvertAll(
            Draw(600, 1), row =>
                Enumerable.Range(1, 4).Select(at => (at * row[0]) + (0.01 * random.NextDouble())).ToArray());
        rows[550][2] += 1;
        using var tracker = new RobustTracker(new Signature(4, [1]), memory: 200);

        string[][] cells =
            ToolRun.Of($"track - --signature 1 --memory 200 --save {folder.Model}", Csv(rows)).Cells[1..];

        foreach ((double[] row, string[] results) in rows.Zip(cells))
        {
            tracker.Update(row);
            Assert.Equal((tracker.AlarmScore, tracker.IsOutlier), (ToolRun.Parse(results[0]), results[1] == "true"));
        }

        Assert.Equal("true", cells[550][1]);
        Assert.InRange(cells.Count(row => row[1] == "true"), 1, 30);
        Assert.Equal(tracker.ToModel().Basis, FlagModel.Load(folder.Model).Basis);
    }

    [Fact]
    public void AFaultyRowLosesNothingThatWasTracked()
    {
        ToolRun run = ToolRun.Of($"track - --save {folder.Model}", "a,b\n1.5,2\n3,4.5\n2,x\n5,6");
        Assert.Equal(2, run.Status);
        Assert.Contains("line 4", run.Error);
        Assert.Equal(3, run.Output.Count('\n'));
        Assert.Equal(2, FlagModel.Load(folder.Model).Result.Evaluations);
    }

    /// <summary>The tool between two real pipes.</summary>
    private sealed class Conversation : IDisposable
    {
        private readonly AnonymousPipeServerStream input = new(PipeDirection.Out);
        private readonly AnonymousPipeServerStream output = new(PipeDirection.In);
        private readonly StreamReader answers;

        public Conversation(string[] arguments)
        {
            answers = new StreamReader(output);
            var terminal = new Terminal(
                new AnonymousPipeClientStream(PipeDirection.In, input.ClientSafePipeHandle),
                new AnonymousPipeClientStream(PipeDirection.Out, output.ClientSafePipeHandle),
                TextWriter.Null)
            {
                Cancellation = Interruption.Token,
            };
            Status = Task.Factory.StartNew(() => Tool.Run(arguments, terminal), TaskCreationOptions.LongRunning);
        }

        public CancellationTokenSource Interruption { get; } = new();

        public Task<int> Status { get; }

        public void Send(string text) => input.Write(Encoding.UTF8.GetBytes(text));

        public Task<string?> Receive() => answers.ReadLineAsync().WaitAsync(Patience);

        public void End() => input.Dispose();

        public void Dispose()
        {
            input.Dispose();
            answers.Dispose();
            output.Dispose();
            Interruption.Dispose();
        }
    }
}
