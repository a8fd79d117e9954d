// Scores rows over HTTP, and refits on the latest of them in the background.
//
//     dotnet run -c Release --project samples/Service -- --rows "$PWD/samples/data/digits.csv"
using System.Globalization;
using System.Net;
using System.Text.Json;
using FlagTrick.Service;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
if (builder.Configuration["rows"] is not string path || !File.Exists(path))
{
    Console.Error.WriteLine("Usage: --rows FILE.csv [--port 5080] [--refit-seconds 5]");
    Console.Error.WriteLine("The file must exist, with a header and a last column of labels, which are not used.");
    return 2;
}

builder.WebHost.ConfigureKestrel(server =>
{
    server.Listen(IPAddress.Loopback, builder.Configuration.GetValue("port", 5080));
    server.Limits.MaxRequestBodySize = 1 << 20;
});
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);

double[][] training = [.. File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(',')[..^1], Number))];

// Otherwise the first requests, and the first refit, would wait for the compiler.
FlagTrick.Warmup.Run(FlagTrick.Method.Outliers);
builder.Services.AddSingleton(new LiveModel(training));
builder.Services.AddHostedService<Refitter>();

WebApplication app = builder.Build();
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

static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
