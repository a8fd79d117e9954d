// A web service that scripts/test-packages builds from the packages and compiles ahead of time.
using System.Text.Json;
using FlagTrick;
using FlagTrick.Extensions;
using Microsoft.Extensions.Options;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
builder.Services.AddFlagModel("birds", "birds.flag", TimeSpan.FromMilliseconds(20));
builder.Services.AddFlagOptions<FitOptions>(builder.Configuration.GetSection("Fit"));
WebApplication app = builder.Build();
app.MapGet("/options", (IOptions<FitOptions> strict) =>
    $"{Describe(strict.Value)}; {Describe(builder.Configuration.GetSection("Fit").Get<FitOptions>()!)}");
app.MapPost("/score", async (HttpRequest request, [FromKeyedServices("birds")] ServedModel served) =>
{
    using JsonDocument record = await JsonDocument.ParseAsync(request.Body);
    FlagModel model = served.Current.Model;
    return $"{model.Method} {model.Score(model.Encoder.Encode(record.RootElement))}";
});
app.MapPost("/method", async (HttpRequest request) => $"{(await FlagModel.LoadAsync(request.Body)).Method}");
app.Run();

static string Describe(FitOptions options) =>
    $"{options.Scale} {options.Solve.TimeLimit} {options.Workspace.Threads} {options.Workspace.Backend?.Kind}";
