using System.Diagnostics;
using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Serving;

/// <summary>
/// Keeps the file of --state in step with the results that have been delivered, so that a restart neither skips a row
/// nor counts one twice.
/// </summary>
/// <param name="file">The state's file, or null.</param>
/// <param name="save">Writes the state.</param>
/// <param name="terminal">The run's terminal.</param>
internal sealed class Checkpoints(OutputFile? file, Action<Stream> save, Terminal terminal)
{
    /// <summary>A process that is killed outright loses about this much of its stream.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private long saved = Stopwatch.GetTimestamp();
    private bool hasNews;

    /// <summary>
    /// Serves a stream to its end, a faulty row or an interruption, which is how an endless one ends.
    /// </summary>
    /// <param name="server">Its service must take the rows in order.</param>
    /// <param name="writesFile">Whether the results go to a file, which a faulty row leaves unwritten.</param>
    /// <param name="deliver">Opens the output, and runs the action on it.</param>
    public void Run(Server server, bool writesFile, Action<Action<ResultWriter>> deliver)
    {
        terminal.KeepsInterruptedFiles = true;
        server.AfterBatch = writesFile ? null : Delivered;
        try
        {
            deliver(writer =>
            {
                try
                {
                    server.Run(writer);
                }
                catch (OperationCanceledException)
                {
                    // The rows written so far are kept.
                }
            });
            hasNews = true;
        }
        finally
        {
            if (hasNews)
            {
                file?.Write(terminal, save);
            }
        }
    }

    private void Delivered()
    {
        hasNews = true;
        if (file is not null && Stopwatch.GetElapsedTime(saved) > Interval)
        {
            file.Write(terminal, save, isQuiet: true);
            saved = Stopwatch.GetTimestamp();
        }
    }
}
