// Watches streams of rows in time order over HTTP. It also scores independent rows, and refits on the latest of those.
//
//     dotnet run -c Release --project samples/Service -- --history "$PWD/samples/data/pumps-history.csv"
//     dotnet run -c Release --project samples/Service -- --rows "$PWD/samples/data/digits.csv"
using System.Net;
using System.Text.Json;
using FlagTrick.Service;
using Microsoft.AspNetCore.Routing.Constraints;
using Microsoft.Extensions.Options;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Services.AddOptions<ServiceOptions>().Bind(
    builder.Configuration).ValidateDataAnnotations().ValidateOnStart().Validate(
    settings => settings.ScoresRows || settings.WatchesStreams,
    "Give --rows or --history, a CSV file with a header and a last column of labels, or a --model that was saved before.");
builder.Services.Configure<RouteOptions>(routes => routes.SetParameterPolicy<RegexInlineRouteConstraint>("regex"));
builder.Services.AddSingleton<MonitoredStreams>().AddSingleton<ModelStore>().AddSingleton<Refitter>();
builder.Services.AddSingleton(services => services.GetRequiredService<ModelStore>().Open());
IHealthChecksBuilder health = builder.Services.AddHealthChecks();
var given = new ServiceOptions
{
    Rows = builder.Configuration["rows"],
    Model = builder.Configuration["model"],
    History = builder.Configuration["history"],
};
if (given.ScoresRows)
{
    builder.Services.AddHostedService(services => services.GetRequiredService<Refitter>());
    health.AddCheck<Refitter>("refits");
}

builder.WebHost.ConfigureKestrel(server =>
{
    server.Limits.MaxRequestBodySize = 1 << 20;
    if (string.IsNullOrEmpty(builder.Configuration[WebHostDefaults.ServerUrlsKey]))
    {
        server.Listen(
            IPAddress.Loopback, server.ApplicationServices.GetRequiredService<IOptions<ServiceOptions>>().Value.Port);
    }
});

WebApplication app;
try
{
    app = builder.Build();
    app.Services.GetRequiredService<IStartupValidator>().Validate();
    if (given.ScoresRows)
    {
        app.Services.GetRequiredService<LiveModel>();
    }

    if (given.WatchesStreams)
    {
        app.Services.GetRequiredService<MonitoredStreams>();
    }
}
catch (Exception error) when (error
    is OptionsValidationException or InvalidDataException or IOException or ArgumentException or FormatException)
{
    Console.Error.WriteLine(error.Message);
    Console.Error.WriteLine("Usage: --history FILE.csv [--states FOLDER] [--port 5080]");
    Console.Error.WriteLine("   or: --rows FILE.csv [--model FILE.flag] [--port 5080] [--refit-seconds 5]");
    return 2;
}

// The warm-ups spare the first requests, and the first refit, a wait for the compiler.
app.MapHealthChecks("/healthz");
if (given.WatchesStreams)
{
    FlagTrick.Warmup.Run(FlagTrick.Method.Monitor);

    // A stream's name becomes that of its state's file, so only plain ones are routed.
    app.MapPost(
        @"/streams/{name:regex(^[a-z0-9_-]{{1,64}}\z)}",
        (string name, HttpRequest request, MonitoredStreams streams) =>
            Answer<double?[]>(request, "numbers and nulls", row => streams.Update(name.ToLowerInvariant(), row)));
}

if (given.ScoresRows)
{
    FlagTrick.Warmup.Run(FlagTrick.Method.Outliers);
    app.MapGet("/model", (LiveModel live) =>
    {
        (FlagTrick.FlagModel model, int version) = live.Current;
        return new { version, model.Features, model.Threshold, model.Result.Iterations };
    });
    app.MapPost(
        "/score", (HttpRequest request, LiveModel live) => Answer<double[]?[]>(request, "rows of numbers", live.Score));
}

app.Run();
return 0;

static async Task<IResult> Answer<T>(HttpRequest request, string items, Func<T, object> serve)
{
    try
    {
        T? body = await JsonSerializer.DeserializeAsync<T>(request.Body);
        return Results.Ok(serve(body ?? throw new JsonException("It is null.")));
    }
    catch (JsonException error)
    {
        return Results.Problem($"The body must be a JSON array of {items}. {error.Message}", statusCode: 400);
    }
    catch (ArgumentException error)
    {
        return Results.Problem(error.Message, statusCode: 400);
    }
    catch (BadHttpRequestException error)
    {
        return Results.Problem(error.Message, statusCode: error.StatusCode);
    }
}
