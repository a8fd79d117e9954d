using System.ComponentModel.DataAnnotations;
using System.Globalization;

namespace FlagTrick.Service;

/// <summary>The settings, from appsettings.json, the environment or the command line.</summary>
internal sealed class ServiceOptions
{
    /// <summary>A CSV file with a header and a last column of labels, which are not used.</summary>
    public string? Rows { get; set; }

    /// <summary>Where the model is saved after each fit. If that file exists, the service resumes from it.</summary>
    public string Model { get; set; } = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.flag");

    /// <summary>A CSV file of rows in time order, whose last column names each row's stream.</summary>
    public string? History { get; set; }

    /// <summary>The folder in which the monitor and its streams' states outlive a restart.</summary>
    public string? States { get; set; }

    /// <summary>The port on loopback, unless the usual setting "urls" is given.</summary>
    [Range(0, 65535)]
    public int Port { get; set; } = 5080;

    [ConfigurationKeyName("refit-seconds"), Range(0.01, 1e6)]
    public double RefitSeconds { get; set; } = 5;

    public bool ScoresRows => File.Exists(Model) || File.Exists(Rows);

    public bool WatchesStreams => File.Exists(History);

    public static (double[][] Rows, string[] Labels) ReadTable(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];
        return ([.. lines.Select(cells => Array.ConvertAll(cells[..^1], Number))],
            [.. lines.Select(cells => cells[^1])]);

        static double Number(string cell) => cell is "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
    }
}
