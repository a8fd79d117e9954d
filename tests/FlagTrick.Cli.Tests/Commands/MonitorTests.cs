namespace FlagTrick.Cli.Tests.Commands;

public sealed class MonitorTests : IDisposable
{
    private static readonly string History =
        Repository.Sample("pumps-history"), Today = Repository.Sample("pumps-today");
    private static readonly string[] Lines = File.ReadAllLines(Today);

    private readonly ScratchFolder folder = new();

    public MonitorTests() => ToolRun.Of($"fit monitor {History} --by pump --output {folder.Model}").Succeeded();

    private string State => folder["pumps.state"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EachMachineGetsTheLibrarysScoresForItsOwnRows()
    {
        FlagModel model = FlagModel.Load(folder.Model);
        Dictionary<string, MonitorState> states = new() { ["east"] = new(model), ["west"] = new(model) };
        double[] expected =
        [
            .. Lines.Skip(1).Select(line => line.Split(',')).Select(cells => states[cells[^1]].Update(
                Array.ConvertAll(cells[..^1], cell => cell is "" ? double.NaN : ToolRun.Parse(cell)))),
        ];

        string[][] cells = ToolRun.Of($"score {folder.Model} {Today} --by pump").Cells;

        Assert.Equal(["score", "outlier"], cells[0]);
        Assert.Equal(expected, cells[1..].Select(row => ToolRun.Parse(row[0])));
        Assert.Equal(expected.Select(score => score > model.Threshold), cells[1..].Select(row => row[1] == "true"));
    }

    [Fact]
    public void AlarmsNameThePlantedFaultsInTheRowsAndTheReport()
    {
        string[][] cells = ToolRun.Of(
            $"score {folder.Model} {Today} --by pump --keep pump --explain 1 --report {folder["alarms.html"]}").Cells;

        Assert.Equal(["pump", "score", "outlier", "feature_1", "share_1", "kind"], cells[0]);
        Assert.Equal(
            ["east temperature stuck", "west current shift"],
            cells[^2..].Select(row => $"{row[0]} {row[3]} {row[5]}"));
        Assert.InRange(cells[1..300].Count(row => row[5] is not ""), 0, 10);
        string page = File.ReadAllText(folder["alarms.html"]);
        Assert.All(["Score over time: east", ">temperature<", ">stuck<"], part => Assert.Contains(part, page));
    }

    [Theory]
    [InlineData("score MODEL - --by pump")]
    [InlineData("score MODEL -")]
    [InlineData("track - --ignore pump --memory 200")]
    public void ARunThatResumesGivesTheRowsOfAnUnbrokenOne(string command)
    {
        string[] words = ToolRun.Words(command.Replace("MODEL", folder.Model));
        string[] Run(Range rows) => ToolRun.Of($"{words} --state {State}", Table(rows)).Lines[1..];

        Assert.Equal(
            ToolRun.Of($"{words}", Table(1..)).Lines[1..], (string[])[.. Run(1..2), .. Run(2..555), .. Run(555..)]);
    }

    [Fact]
    public void AReleasedFileOfStreamsGoesOnToItsRecordedScores()
    {
        string kept = Path.Combine(Repository.Root, "tests", "reference", "models-v2");
        File.Copy(Path.Combine(kept, "streams.state"), State);

        string[][] cells = ToolRun.Of(
            $"score {Path.Combine(kept, "monitor.flag")} - --by pump --state {State}",
            "flow,pressure,temperature,current,pump\n121,4,61,18,east\n121,4,61,18,west\n").Cells;

        Assert.Equal(4.7384602664682225, ToolRun.Parse(cells[1][0]), 1e-9);
        Assert.Equal(3.339314656201166, ToolRun.Parse(cells[2][0]), 1e-9);
    }

    [Fact]
    public void AFaultyRowKeepsTheStateOfTheRowsDelivered()
    {
        ToolRun broken =
            ToolRun.Of($"score {folder.Model} - --by pump --state {State}", Table(1..50) + "x,1,1,1,1,east\n");
        ToolRun rest = ToolRun.Of($"score {folder.Model} - --by pump --state {State}", Table(50..));

        Assert.Equal((2, true), (broken.Status, broken.Error.Contains("line 51")));
        Assert.Equal(
            ToolRun.Of($"score {folder.Model} {Today} --by pump").Lines,
            (string[])[.. broken.Output.TrimEnd().Split('\n'), .. rest.Lines[1..]]);
    }

    [Fact]
    public void AcceptEndsTheAlarmOfAShift()
    {
        ToolRun.Of($"score {folder.Model} - --by pump --state {State}", Table(1..^200)).Succeeded();
        int Alarms(params string[] options) => ToolRun
            .Of($"score {folder.Model} - --by pump --keep pump {options}", Table(^200..))
            .Lines.Count(line => line.StartsWith(
                "west", StringComparison.Ordinal) && line.EndsWith("true", StringComparison.Ordinal));

        Assert.InRange(Alarms(), 60, 100);
        Assert.InRange(Alarms("--state", State, "--accept"), 0, 10);
    }

    [Fact]
    public void ARowOfGapsIsServed() => Assert.Equal(
        4, ToolRun.Of($"score {folder.Model} - --by pump", Table(1..3) + ",,,,,east\n").Lines.Length);

    [Fact]
    public void MistakesAreNamed()
    {
        ToolRun.Of($"score {folder.Model} {Today} --by pump --state {State}").Succeeded();
        byte[] saved = File.ReadAllBytes(State);
        ToolRun.Of($"fit pca {History} --missing drop --output {folder["pca.flag"]}").Succeeded();
        ToolRun.Of($"track {Today} --state {folder["tracker"]}").Succeeded();

        ToolRun.Of($"score {folder.Model} {Today} --state {State}").Failed("without --by");
        ToolRun.Of($"score {folder.Model} {Today} --by machine").Failed("--by");
        ToolRun.Of($"score {folder.Model} {Today} --by flow").Failed("flow");
        ToolRun.Of($"score {folder.Model} {Today} --by pump --max-streams 1").Failed("--max-streams");
        ToolRun.Of($"score {folder.Model} {Today} --state {folder["tracker"]}").Failed("--state");
        ToolRun.Of($"score {folder["pca.flag"]} {Today} --by pump").Failed("only to monitor");
        ToolRun.Of($"fit monitor {History} --by pump --max-streams 1").Failed("--max-streams");
        ToolRun.Of($"fit monitor -", Table(1..60)).Failed("100");
        ToolRun.Of($"fit pca {History} --memory 100").Failed("--memory");
        ToolRun.Of($"track {Today} --state {folder["tracker"]} --memory 5").Failed("another --memory");
        ToolRun.Of($"track - --save {folder["one.flag"]}", "a\n1.5\n2.5\n").Failed("one numeric feature");
        Assert.Equal(saved, File.ReadAllBytes(State));
    }

    [Fact]
    public void TheDetectorPointsASeriesToTheMonitor() => ToolRun
        .Of($"fit outliers - --missing drop", string.Join(
            '\n', File.ReadLines(History).Where(line => !line.EndsWith("west", StringComparison.Ordinal))))
        .Warned("monitor");

    private static string Table(Range rows) => string.Join('\n', [Lines[0], .. Lines[rows], ""]);
}
