using System.Collections.Concurrent;

namespace FlagTrick.Service;

internal sealed record Alarm(double Score, bool IsAlarm, string? Kind, int? Feature);

/// <summary>One monitor, and a state for each stream. With a folder, both outlive a restart.</summary>
internal sealed class MonitoredStreams : IDisposable
{
    /// <summary>Clients choose the streams' names, so their number needs a bound.</summary>
    private const int MostStreams = 1000;

    private readonly ConcurrentDictionary<string, MonitorState> states = [];
    private readonly string? folder;
    private readonly FlagModel model;

    public MonitoredStreams(ServiceOptions options)
    {
        folder = options.States is { } path ? Directory.CreateDirectory(path).FullName : null;
        string? saved = folder is null ? null : Path.Combine(folder, "monitor.flag");
        if (File.Exists(saved))
        {
            model = FlagModel.Load(saved);
            foreach (string file in Directory.EnumerateFiles(folder!, "*.state"))
            {
                states[Path.GetFileNameWithoutExtension(file)] = MonitorState.Load(model, file);
            }

            return;
        }

        (double[][] rows, string[] streams) = ServiceOptions.ReadTable(options.History!);
        List<string> names = [.. streams.Distinct()];
        model = StreamMonitor.Fit(((Samples)rows) with { Labels = Array.ConvertAll(streams, names.IndexOf) });
        if (saved is not null)
        {
            model.Save(saved);
        }
    }

    /// <summary>Takes a stream's next row, in which null is a missing cell.</summary>
    /// <exception cref="ArgumentException">The row is bad, and has changed nothing.</exception>
    public Alarm Update(string name, double?[] cells)
    {
        MonitorState state = states.GetOrAdd(name, _ => states.Count < MostStreams
            ? new(model)
            : throw new ArgumentException($"There are {MostStreams} streams already."));

        // A state serves one thread at a time. Other streams are not held up.
        lock (state)
        {
            double score = state.Update(Array.ConvertAll(cells, cell => cell ?? double.NaN));
            if (!state.IsAlarm)
            {
                return new(score, false, null, null);
            }

            double[] shares = new double[model.Features];
            return new(score, true, $"{state.Explain(shares)}", Array.IndexOf(shares, shares.Max()));
        }
    }

    /// <summary>The host calls this after the last request.</summary>
    public void Dispose()
    {
        foreach ((string name, MonitorState state) in folder is null ? [] : states)
        {
            state.Save(Path.Combine(folder!, $"{name}.state"));
        }
    }
}
