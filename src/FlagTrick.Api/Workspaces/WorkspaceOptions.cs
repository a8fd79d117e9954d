using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>The resources that work on a workspace may use. The default value gives every default.</summary>
[SuppressMessage("Naming", "CA1708", Justification = "A configuration key ignores case.")]
public struct WorkspaceOptions
{
    /// <summary>
    /// The most threads for one call, from 1 to 1024; 1 by default. Managed results do not depend on it.
    /// </summary>
    public int? Threads { get; set; }

    /// <summary>
    /// A cap on scratch memory. A call that needs more throws <see cref="InsufficientMemoryException"/>.
    /// </summary>
    public long? MaxBytes { get; set; }

    /// <summary>For configuration binders only: <see cref="Backend"/> by its name.</summary>
    /// <remarks>Generated binders read no class. Keys ignore case, so they bind this, which comes first.</remarks>
    [EditorBrowsable(EditorBrowsableState.Never), JsonIgnore]
    [SuppressMessage("Style", "IDE1006", Justification = "It must have the other property's key.")]
    public string? backend
    {
        readonly get => Backend?.Choice.ToString();
        set => Backend = value == backend ? Backend : string.IsNullOrEmpty(value) ? null : Backend.FromName(value);
    }

    /// <summary>The back end; <see cref="Backend.Default"/> when null.</summary>
    public Backend? Backend { get; set; }

    internal readonly void ApplyTo(Arena arena)
    {
        Require.InRange(Threads ?? 1, 1, 1024, nameof(Threads));
        Require.InRange(MaxBytes ?? 1, 1, long.MaxValue, nameof(MaxBytes));
        Backend chosen = Backend ?? Backend.Default;
        arena.Threads = Threads ?? 1;
        arena.MaxBytes = MaxBytes ?? long.MaxValue;
        arena.CapError = static (needed, cap) => Require.TooLarge(
            nameof(MaxBytes),
            $"The work needs at least {needed:N0} bytes, but its cap is {cap:N0}. Raise {nameof(MaxBytes)}.");
        arena.Library = chosen.Library;
        arena.PreferLapack = chosen.IsNamed;
        if (arena.Capacity > arena.MaxBytes)
        {
            arena.Clear();
        }
    }
}
