// Scores rows over HTTP, and refits on the latest of them in the background.
//
//     dotnet run -c Release --project samples/Service -- --rows "$PWD/samples/data/digits.csv"
using System.Net;
using System.Text.Json;
using FlagTrick.Service;
using Microsoft.Extensions.Options;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Services.AddOptions<ServiceOptions>().Bind(builder.Configuration).ValidateDataAnnotations().Validate(
    settings => File.Exists(settings.Model) || File.Exists(settings.Rows),
    "Give --rows, a CSV file with a header and a last column of labels, or a --model that was saved before.");
builder.Services.AddSingleton<ModelStore>();
builder.Services.AddSingleton(services => services.GetRequiredService<ModelStore>().Open());
builder.Services.AddSingleton<Refitter>().AddHostedService(services => services.GetRequiredService<Refitter>());
builder.Services.AddHealthChecks().AddCheck<Refitter>("refits");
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
    app.Services.GetRequiredService<LiveModel>();
}
catch (Exception error) when (error
    is OptionsValidationException or InvalidDataException or IOException or ArgumentException or FormatException)
{
    Console.Error.WriteLine(error.Message);
    Console.Error.WriteLine("Usage: --rows FILE.csv [--model FILE.flag] [--port 5080] [--refit-seconds 5]");
    return 2;
}

// Otherwise the first requests, and the first refit, would wait for the compiler.
FlagTrick.Warmup.Run(FlagTrick.Method.Outliers);
app.MapHealthChecks("/healthz");
app.MapGet("/model", (LiveModel live) =>
{
    (FlagTrick.FlagModel model, int version) = live.Current;
    return new { version, model.Features, model.Threshold, model.Result.Iterations };
});
app.MapPost("/score", async (HttpRequest request, LiveModel live) =>
{
    try
    {
        double[]?[]? rows = await JsonSerializer.DeserializeAsync<double[]?[]>(request.Body);
        return Results.Ok(live.Score(rows ?? throw new JsonException("It is null.")));
    }
    catch (JsonException error)
    {
        return Results.Problem($"The body must be a JSON array of rows of numbers. {error.Message}", statusCode: 400);
    }
    catch (ArgumentException error)
    {
        return Results.Problem(error.Message, statusCode: 400);
    }
    catch (BadHttpRequestException error)
    {
        return Results.Problem(error.Message, statusCode: error.StatusCode);
    }
});
app.Run();
return 0;
