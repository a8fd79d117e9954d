namespace FlagTrick.Cli.Reading;

/// <summary>The sizes beyond which a file is refused.</summary>
internal static class Limits
{
    public const int Columns = 1_000_000;

    public const int Rows = 2_000_000_000;

    /// <summary>Characters in a row of text. Sep's buffer doubles, and stops at 2^24.</summary>
    public const int LineLength = 8_000_000;

    /// <summary>Characters in the names of all the features. A prefix is repeated in each name that has it.</summary>
    public const int NameLetters = 32_000_000;

    /// <summary>A file may leave out this many cells, or <see cref="Emptiness"/> for each that it has.</summary>
    public const int AbsentCells = 4_000_000, Emptiness = 1000;

    /// <summary>Leaves a quarter of the machine's, or the container's, memory for the fit.</summary>
    public static long DefaultBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;
}
