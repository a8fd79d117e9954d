namespace FlagTrick;

/// <summary>How <see cref="RowData"/> should hold its rows.</summary>
internal enum RowStorage
{
    /// <summary>Transform each block as it is read.</summary>
    Streamed,

    /// <summary>Keep a transformed copy if it is small, and otherwise each row's squared length.</summary>
    CachedIfSmall,

    /// <summary>Keep a transformed copy.</summary>
    Cached,
}

/// <summary>What is kept of the rows between passes, in the caller's arena scope. Either part may be empty.</summary>
/// <param name="Rows">The transformed rows.</param>
/// <param name="Norms">One row of their squared lengths.</param>
internal readonly record struct RowCache(Matrix Rows, Matrix Norms)
{
    private const long MaxBytes = 16 << 20;

    /// <summary>With fewer features, a row's length is as quick to compute as to read.</summary>
    private const int FewestFeaturesForNorms = 16;

    /// <summary>Whether a copy of this many rows is small enough to keep.</summary>
    public static bool IsSmall(int rows, int features) => Bytes(rows, features) <= MaxBytes;

    /// <summary>Takes room for what the storage asks and the memory allows.</summary>
    public static RowCache Take(RowStorage storage, int rows, int features, Arena arena)
    {
        long bytes = Bytes(rows, features);
        long spare = arena.AvailableBytes / 4;
        bool isOptional = storage == RowStorage.CachedIfSmall;
        if (storage == RowStorage.Cached || (isOptional && bytes <= Math.Min(MaxBytes, spare)))
        {
            return new(arena.TakePadded(rows, features), arena.Take(1, rows));
        }

        return isOptional && features >= FewestFeaturesForNorms && bytes / features <= spare
            ? new(default, arena.Take(1, rows))
            : default;
    }

    private static long Bytes(int rows, int features) =>
        sizeof(double) * (long)rows * (Arena.PaddedStride(features) + 1);
}
