using System.Globalization;
using System.Text.Json;

namespace FlagTrick.Learning.Tests.Records;

public class RecordTests
{
    private static readonly RecordEncoder Encoder = RecordEncoder.Of(
        [new("mass"), new("a=b", ColumnKind.Category, ["Dream", "Île"]), new("ringed", ColumnKind.Truth),
            new("v", ColumnKind.Vector, length: 2)],
        ["-999", "unknown"]);

    [Theory]
    [InlineData("""{"mass": 3.5, "a=b": "Dream", "ringed": true, "v": [1, 2]}""", "3.5 1 0 1 1 2")]
    [InlineData(
        """{"V": "1 null", "id": 1, "ringed": "No", "a=b": " Skye", "Mass": "4e1"}""", "40 0 0 0 1 NaN")]
    [InlineData(
        """{"mass": -999.0, "a=b": "Île", "ringed": "unknown", "v": [0, 0]}""", "NaN 0 1 NaN 0 0")]
    public void ASavedModelEncodesARecord(string json, string expected)
    {
        FlagModel model = NestedPca.Fit(new Random(1).Rows(20, 6), options: new() { Encoder = Encoder });
        model = FlagModel.Load(new MemoryStream(Fits.Bytes(model.Save)));
        Assert.Equal(["mass", "a=b=Dream", "a=b=Île", "ringed", "v[1]", "v[2]"], model.FeatureNames);
        Assert.Equal(
            expected.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
            model.Encoder.Encode(JsonElement.Parse(json)));
    }

    [Fact]
    public void ABadCellNamesItsColumnAndGoodOnesAllocateNothing()
    {
        double[] row = new double[6];
        Expect.NoAllocation(() => Encoder.Encode(["1", "Dream", "yes", "[1, 2]"], row));
        Expect.Refused("'mass'", () => Encoder.Encode(["1,5", "Dream", "yes", "1 2"], row));
        Expect.Refused("yes or no", () => Encoder.Encode(["1", "Dream", "2", "1 2"], row));
        Expect.Refused("2 numbers", () => Encoder.Encode(["1", "Dream", "1", "1 2 3"], row));
        Expect.Refused("lacks 'a=b'", () => Encoder.Encode(JsonElement.Parse("""{"mass": 1}""")));
    }

    [Fact]
    public void AnOlderModelsColumnsFollowFromItsNames()
    {
        FlagModel model =
            NestedPca.Fit(new Random(1).Rows(20, 6)).WithFeatureNames(["k=3", "c=x", "c=y", "v[1]", "v[2]", "w[1]"]);
        Assert.Equal(
            ["k=3 Number", "c Category", "v Vector", "w[1] Number"],
            model.Encoder.Columns.Select(column => $"{column.Name} {column.Kind}"));
    }

    [Fact]
    public async Task RowsAndStreamsAsServicesHoldThemGiveTheSameModel()
    {
        float[][] rows = [.. new Random(1).Rows(30, 4).Flat().Select(cell => (float)cell).Chunk(4)];
        ReadOnlyMemory<float>[] memories = [.. rows.Select(row => new ReadOnlyMemory<float>(row))];
        FlagModel model = NestedPca.Fit(rows);
        float[] twos = [.. rows.Select(_ => 2f)];
        var pipe = new System.IO.Pipelines.Pipe();
        await model.SaveAsync(pipe.Writer.AsStream());
        await pipe.Writer.CompleteAsync();
        Func<string, ModelFile> stillOneMethod = ModelFile.Load;
        var natural = ModelFile.Load;
        FlagModel[] others =
        [
            NestedPca.Fit(memories), NestedPca.Fit(rows.Skip(0).ToRows()),
            NestedPca.Fit(((Samples)rows).WithWeights(twos)),
            (await ModelFile.LoadAsync(pipe.Reader.AsStream())).Model,
            ModelFile.Load(new MemoryStream(Fits.Bytes(model.Save))).Model,
        ];
        Assert.All(others, other => Expect.Close(model.Basis, other.Basis, 1e-9));
        Assert.Equal(model.Transform(rows[0]), model.Transform(memories[0]));
        Assert.Equal(stillOneMethod, natural);
    }
}
