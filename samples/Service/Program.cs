// Watches streams of rows in time order over HTTP. It also scores independent rows, and refits on the latest of those.
//
//     dotnet run -c Release --project samples/Service -- --history "$PWD/samples/data/pumps-history.csv"
//     dotnet run -c Release --project samples/Service -- --rows "$PWD/samples/data/digits.csv"
using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Text.Json;
using FlagTrick;
using FlagTrick.Extensions;
using FlagTrick.Service;
using Microsoft.AspNetCore.Routing.Constraints;
using Microsoft.Extensions.Options;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
ServiceOptions given = builder.Configuration.Get<ServiceOptions>()!;
builder.Services.Configure<RouteOptions>(routes => routes.SetParameterPolicy<RegexInlineRouteConstraint>("regex"));
builder.Services.AddSingleton(given).AddSingleton<MonitoredStreams>().AddHealthChecks();
builder.Services.AddFlagOptions<FitOptions>(builder.Configuration.GetSection("Fit"));
if (given.ScoresRows)
{
    builder.Services.AddFlagModel("detector", given.Model, TimeSpan.FromSeconds(0.2));
    builder.Services.AddSingleton<Refitter>().AddHostedService(services => services.GetRequiredService<Refitter>());
    builder.Services.AddHealthChecks().AddCheck<Refitter>("refits");
}

builder.WebHost.ConfigureKestrel(server =>
{
    server.Limits.MaxRequestBodySize = 1 << 20;
    if (string.IsNullOrEmpty(builder.Configuration[WebHostDefaults.ServerUrlsKey]))
    {
        server.Listen(IPAddress.Loopback, given.Port);
    }
});

WebApplication app;
try
{
    Validator.ValidateObject(given, new(given), validateAllProperties: true);
    app = given.ScoresRows || given.WatchesStreams ? builder.Build() : throw new ArgumentException(
        "Give --rows or --history, a CSV file with a header and a last column of labels, or a saved --model.");
    FitOptions fit = app.Services.GetRequiredService<IOptions<FitOptions>>().Value;
    if (given.ScoresRows && !File.Exists(given.Model))
    {
        OutlierDetector.Fit(ServiceOptions.ReadTable(given.Rows!).Rows, options: fit).Save(given.Model);
    }

    if (given.WatchesStreams)
    {
        app.Services.GetRequiredService<MonitoredStreams>();
    }
}
catch (Exception error) when (error
    is ValidationException or InvalidOperationException or InvalidDataException or IOException or ArgumentException
    or FormatException)
{
    Console.Error.WriteLine(error.Message);
    Console.Error.WriteLine("Usage: --history FILE.csv [--states FOLDER] [--port 5080]");
    Console.Error.WriteLine("   or: --rows FILE.csv [--model FILE.flag] [--port 5080] [--refit-seconds 5]");
    return 2;
}

app.MapHealthChecks("/healthz");
if (given.WatchesStreams)
{
    Warmup.Run(Method.Monitor);

    // A stream's name becomes that of its state's file, so only plain ones are routed.
    app.MapPost(
        @"/streams/{name:regex(^[a-z0-9_-]{{1,64}}\z)}",
        (string name, HttpRequest request, MonitoredStreams streams) =>
            Answer<double?[]>(request, "numbers and nulls", row => streams.Update(name.ToLowerInvariant(), row)));
}

if (given.ScoresRows)
{
    app.MapGet("/model", ([FromKeyedServices("detector")] ServedModel served) =>
    {
        FlagModel model = served.Current.Model;
        return new { served.Version, model.Features, model.Threshold, model.Result.Iterations };
    });
    app.MapPost(
        "/score", (HttpRequest request, Refitter rows) => Answer<double[]?[]>(request, "rows of numbers", rows.Score));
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
