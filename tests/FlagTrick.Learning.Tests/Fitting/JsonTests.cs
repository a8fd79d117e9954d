using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlagTrick.Learning.Tests.Fitting;

public partial class JsonTests
{
    public static TheoryData<string> Serializers => ["default", "web", "generated"];

    [Theory]
    [MemberData(nameof(Serializers))]
    public void OptionsComeBackEqual(string serializer)
    {
        var fit = new FitOptions
        {
            Scale = Scaling.Standard,
            Contamination = 0.02,
            Degree = 2,
            Solve = new() { TimeLimit = TimeSpan.FromMilliseconds(50), Tolerance = 1e-9, Seed = 4 },
            Workspace = new() { Threads = 2, MaxBytes = 1L << 40 },
        };

        // A method or a count of neighbours that was left unset must stay so, since setting it changes the fit.
        ValidationOptions[] cases =
        [
            new(),
            new() { Folds = 3, Predictor = new() { Fit = fit } },
            new() { Predictor = new() { Method = Method.Lda, Neighbors = 5, Fit = new() } },
        ];
        Assert.All(cases, options => Assert.Equal(options, Copy(options, serializer)));
    }

    [Theory]
    [MemberData(nameof(Serializers))]
    public void ListsAndTheBackEndAreKeptAndLiveObjectsLeftOut(string serializer)
    {
        using var cancellation = new CancellationTokenSource();
        var fit = new FitOptions
        {
            LevelWeights = [2, 1],
            FeatureNames = ["a", "b"],
            WarmStart = NestedPca.Fit(new Random(1).Rows(9, 3)),
            Solve = new() { Cancellation = cancellation.Token, Observer = new Progress<SolveProgress>() },
            Workspace = new() { Backend = Backend.Load(BackendKind.Managed) },
        };
        FitOptions copy = Copy(new() { Predictor = new() { Fit = fit } }, serializer).Predictor!.Fit!;
        Assert.Equal(fit.LevelWeights, copy.LevelWeights);
        Assert.Equal(fit.FeatureNames, copy.FeatureNames);
        Assert.Equal(BackendKind.Managed, copy.Workspace.Backend!.Kind);
        Assert.Equal((null, default), (copy.WarmStart, copy.Solve));
    }

    [Fact]
    public void AShortDocumentLeavesTheDefaultsAndABadBackEndIsNamed()
    {
        Assert.Equal(
            new PredictorOptions { Neighbors = 7, Fit = new() { Beta = 1 } },
            JsonSerializer.Deserialize<PredictorOptions>(
                """{"neighbors": 7, "fit": {"beta": 1}}""", JsonSerializerOptions.Web));
        Expect.Refused<JsonException>(
            "OpenBlas", () => JsonSerializer.Deserialize<WorkspaceOptions>("""{"Backend": "gpu"}"""));
    }

    private static ValidationOptions Copy(ValidationOptions options, string serializer)
    {
        JsonSerializerOptions settings = serializer switch
        {
            "web" => JsonSerializerOptions.Web,
            "generated" => Generated.Default.Options,
            _ => JsonSerializerOptions.Default,
        };
        return JsonSerializer.Deserialize<ValidationOptions>(JsonSerializer.Serialize(options, settings), settings)!;
    }

    [JsonSerializable(typeof(ValidationOptions))]
    private sealed partial class Generated : JsonSerializerContext;
}
