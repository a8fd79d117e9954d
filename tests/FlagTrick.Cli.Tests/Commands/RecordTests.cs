using System.Text.Json;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class RecordTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheLibraryServesARecordAsTheToolDoesAndBothKeepTheMarkers()
    {
        string table = string.Join('\n', Enumerable.Range(0, 60)
            .Select(row => $"{(row == 9 ? -999 : row * row % 23)},{"ABC"[row % 3]},{(row % 4 == 0 ? "yes" : "no")}"));
        ToolRun.Of(
            $"fit outliers - --categorical isle,ringed --na=-999 --output {folder.Model}", "mass,isle,ringed\n" + table)
            .Succeeded();
        FlagModel model = FlagModel.Load(folder.Model);
        Assert.Equal([ColumnKind.Number, ColumnKind.Category, ColumnKind.Truth],
            model.Encoder.Columns.Select(each => each.Kind));
        string[] records =
            ["""{"isle": "B", "ringed": true, "mass": 4}""", """{"isle": "D", "ringed": "no", "mass": -999}"""];
        double[] scores = [.. ToolRun.Of($"score {folder.Model} -", string.Join('\n', records)).Cells.Skip(1)
            .Select(cells => ToolRun.Parse(cells[0]))];
        Assert.Equal(records.Select(record => model.Score(model.Encoder.Encode(JsonElement.Parse(record)))), scores);
        Assert.True(double.IsNaN(model.Encoder.Encode(JsonElement.Parse(records[1]))[0]));
    }
}
