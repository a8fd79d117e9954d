using System.Text;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Output;

/// <summary>One run's standard streams. Results go to the output, and all else to the error stream.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    private const int MaxMessageLength = 4000;

    private readonly HashSet<string> warnings = [];
    private Action? hideProgress;

    public Stream Input => input;

    public Stream Output => output;

    /// <summary>The output as text, which is buffered until the command ends.</summary>
    public TextWriter Text { get; } = OpenText(output);

    public bool ShowsProgress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether a file that was completed after an interruption is kept.</summary>
    public bool KeepsInterruptedFiles { get; set; }

    /// <summary>Held while a temporary file exists, so that an interrupted process never leaves one behind.</summary>
    public Lock FileWrites { get; } = new();

    public static StreamWriter OpenText(Stream stream) =>
        new(stream, new UTF8Encoding(false), bufferSize: 1 << 15, leaveOpen: true) { NewLine = "\n" };

    /// <summary>Writes one line, with whatever a terminal would obey escaped.</summary>
    public void Tell(string message)
    {
        HideProgress();
        error.WriteLine(Wording.Printable(message, MaxMessageLength));
    }

    /// <summary>Gives a caution, once however many folds or levels raise it.</summary>
    public void Warn(string message)
    {
        if (warnings.Add(message))
        {
            Tell($"warning: {message}");
        }
    }

    public void Warn(IEnumerable<FitWarning> given)
    {
        foreach (FitWarning warning in given)
        {
            Warn(Spelling.Text(warning.Message));
        }
    }

    public ProgressBar StartProgress(string activity)
    {
        HideProgress();
        var progress = new ProgressBar(activity, ShowsProgress ? error : null);
        hideProgress = progress.Dispose;
        return progress;
    }

    public void HideProgress() => hideProgress?.Invoke();
}
