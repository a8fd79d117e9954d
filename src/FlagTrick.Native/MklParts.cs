namespace FlagTrick.Native;

/// <summary>The files beside MKL's dispatcher.</summary>
/// <param name="dispatcher">Its path.</param>
internal sealed class MklParts(string dispatcher)
{
    /// <summary>Such as .so.3 or .2.dll. It is empty if the dispatcher was copied under a name without one.</summary>
    private readonly string ending =
        Ending(File.ResolveLinkTarget(dispatcher, returnFinalTarget: true)?.Name ?? Path.GetFileName(dispatcher));

    public string Folder { get; } = Path.GetDirectoryName(Path.GetFullPath(dispatcher))!;

    public bool Has(string part) =>
        Directory.EnumerateFiles(Folder, $"*{part}{(ending.Length > 0 ? ending : ".*")}").Any(Opens);

    public string Absence(string part) => $"its part {part} is not in {Folder}, or cannot be read";

    public void Require(string[] parts)
    {
        if (Array.Find(parts, part => !Has(part)) is { } missing)
        {
            throw new NotSupportedException(Absence(missing));
        }
    }

    private static string Ending(string name) =>
        name.Split('.', 2) is [_, string rest] && rest.Any(char.IsAsciiDigit) ? "." + rest : "";

    // A link that leads nowhere is listed too.
    private static bool Opens(string path)
    {
        try
        {
            File.OpenHandle(path, share: FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
