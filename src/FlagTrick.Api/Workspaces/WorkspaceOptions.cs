namespace FlagTrick;

/// <summary>The resources that work on a workspace may use. The default value gives every default.</summary>
public readonly struct WorkspaceOptions
{
    /// <summary>
    /// The most threads for one call, from 1 to 1024; 1 by default. Managed results do not depend on it.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>
    /// A cap on scratch memory. A call that needs more throws <see cref="InsufficientMemoryException"/>.
    /// </summary>
    public long? MaxBytes { get; init; }

    /// <summary>The back end; <see cref="Backend.Default"/> when null.</summary>
    public Backend? Backend { get; init; }

    internal void ApplyTo(Arena arena)
    {
        Require.InRange(Threads ?? 1, 1, 1024, nameof(Threads));
        Require.InRange(MaxBytes ?? 1, 1, long.MaxValue, nameof(MaxBytes));
        Backend backend = Backend ?? Backend.Default;
        arena.Threads = Threads ?? 1;
        arena.MaxBytes = MaxBytes ?? long.MaxValue;
        arena.CapError = static (needed, cap) => Require.TooLarge(
            nameof(MaxBytes),
            $"The work needs at least {needed:N0} bytes, but its cap is {cap:N0}. Raise {nameof(MaxBytes)}.");
        arena.Library = backend.Library;
        arena.PreferLapack = backend.IsNamed;
        if (arena.Capacity > arena.MaxBytes)
        {
            arena.Clear();
        }
    }
}
