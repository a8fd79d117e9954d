using System.Globalization;
using Microsoft.Extensions.Options;

namespace FlagTrick.Service;

/// <summary>Supplies the first model, and keeps each later one for the next start.</summary>
internal sealed partial class ModelStore(IOptions<ServiceOptions> options, ILogger<ModelStore> logger)
{
    public static (double[][] Rows, string[] Labels) ReadTable(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];
        return ([.. lines.Select(
            cells => Array.ConvertAll(cells[..^1], Number))], [.. lines.Select(cells => cells[^1])]);
    }

    public LiveModel Open()
    {
        ServiceOptions settings = options.Value;
        if (File.Exists(settings.Model))
        {
            FlagModel saved = FlagModel.Load(settings.Model);
            LogResumed(settings.Model);
            return new LiveModel(saved, []);
        }

        double[][] rows = ReadTable(settings.Rows!).Rows;
        FlagModel model = OutlierDetector.Fit(rows);
        Keep(model);
        return new LiveModel(model, rows);
    }

    /// <summary>Logs a new model, and saves it. A crash while saving leaves the last one whole.</summary>
    public void Keep(FlagModel model)
    {
        LogFitted(model.Result.Iterations, model.Threshold);
        foreach (FitWarning warning in model.Warnings)
        {
            LogWarning(warning);
        }

        if (options.Value.Model is { } path)
        {
            model.Save(path);
        }
    }

    private static double Number(string cell) =>
        cell is "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);

    [LoggerMessage(LogLevel.Information, "Resumed from {Path}.")]
    private partial void LogResumed(string path);

    [LoggerMessage(LogLevel.Information, "Fitted a model in {Iterations} iterations, with the threshold {Threshold}.")]
    private partial void LogFitted(int iterations, double threshold);

    [LoggerMessage(LogLevel.Warning, "The fit warns: {Warning}")]
    private partial void LogWarning(FitWarning warning);
}
