using FlagTrick.Cli.Reading;
using FlagTrick.Native;

namespace FlagTrick.Cli.Output;

/// <summary>A file to write, checked before the work that fills it begins.</summary>
internal sealed class OutputFile
{
    private readonly string path;

    private OutputFile(string path) => this.path = path;

    public string Name => path;

    /// <param name="path">The path, or null if the option was not given.</param>
    /// <param name="option">The option that gave it.</param>
    /// <param name="otherFiles">The run's inputs and other outputs, which must not be replaced.</param>
    public static OutputFile? Check(string? path, string option, params string?[] otherFiles)
    {
        if (path is null)
        {
            return null;
        }

        if (path is "" or "-")
        {
            throw new InputException($"{option} needs the name of a file.");
        }

        string? problem = Problem(path, otherFiles);
        return problem is null ? new OutputFile(path) : throw new InputException($"{option} {path}: {problem}");
    }

    /// <summary>Writes the whole file, or after a failure or an interruption leaves the path as it was.</summary>
    public void Write(Terminal terminal, Action<Stream> write, bool isQuiet = false)
    {
        try
        {
            // A pipe can block for ever, so it must not hold the lock that an interruption waits for.
            if (Destination.Of(path).IsWrittenInPlace)
            {
                AtomicFile.Write(path, write);
            }
            else
            {
                Replace(terminal, write);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path} cannot be written: {Cause(error)}", error);
        }

        if (!isQuiet)
        {
            terminal.Tell($"Wrote {path}");
        }
    }

    public void WriteText(Terminal terminal, Action<TextWriter> write) => Write(terminal, stream =>
    {
        using StreamWriter writer = Terminal.OpenText(stream);
        write(writer);
    });

    private void Replace(Terminal terminal, Action<Stream> write)
    {
        lock (terminal.FileWrites)
        {
            AtomicFile.Write(path, stream =>
            {
                write(stream);
                if (!terminal.KeepsInterruptedFiles)
                {
                    terminal.Cancellation.ThrowIfCancellationRequested();
                }
            });
        }
    }

    private static string? Problem(string path, string?[] otherFiles)
    {
        // A device is written in place, so its folder need not be writable.
        var destination = Destination.Of(path);
        if (destination.IsWrittenInPlace)
        {
            return null;
        }

        string target = destination.FullPath;
        StringComparer comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

        // A table's path has ".." collapsed as text by .NET, but a model's is resolved by the system through
        // links, so both readings are compared.
        if (otherFiles.OfType<string>().Except(["", "-"])
            .SelectMany(other => new[] { other, Path.GetFullPath(other) })
            .Any(other => comparer.Equals(Destination.Of(other).FullPath, target)))
        {
            return "this command already uses that file, and would overwrite it.";
        }

        if (Directory.Exists(target))
        {
            return "is a folder, not a file.";
        }

        return destination.IsReadOnly
            ? "the file is read-only."
            : FolderProblem(Path.GetDirectoryName(target)!);
    }

    private static string? FolderProblem(string folder)
    {
        try
        {
            File.Create(AtomicFile.TemporaryIn(folder), bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
            return null;
        }
        catch (DirectoryNotFoundException)
        {
            return "its folder does not exist.";
        }
        catch (UnauthorizedAccessException)
        {
            return "you have no permission to write in its folder.";
        }
        catch (IOException error)
        {
            throw new IOException($"Nothing can be written in {folder}: {Cause(error)}", error);
        }
    }

    // .NET appends the path, which is that of a temporary file.
    private static string Cause(Exception error) => error.Message.Split(" : '")[0].TrimEnd('.') + ".";
}
