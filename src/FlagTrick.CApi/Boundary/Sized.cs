namespace FlagTrick.CApi;

/// <summary>
/// Copies the structs that start with their size, which the caller may know from an older or a newer header. None
/// may end in padding, or a member added there would be read from an older caller's garbage.
/// </summary>
internal static unsafe class Sized
{
    private const int MaxBytes = 4096;

    public static T Read<T>(T* source, string name)
        where T : unmanaged
    {
        var given = new ReadOnlySpan<byte>(source, Size(source, name));
        if (given.Length > sizeof(T) && given[sizeof(T)..].ContainsAnyExcept((byte)0))
        {
            throw Require.Error(name, $"{name} sets a member beyond the {sizeof(T)} bytes that this version knows.");
        }

        T value = default;
        given[..Math.Min(given.Length, sizeof(T))].CopyTo(new Span<byte>(&value, sizeof(T)));
        return value;
    }

    public static T ReadOrDefault<T>(T* source, string name)
        where T : unmanaged => source is null ? default : Read(source, name);

    /// <summary>Keeps the caller's size, and zeroes the members that only the caller knows.</summary>
    public static void Write<T>(T* destination, T value, string name)
        where T : unmanaged
    {
        var room = new Span<byte>(destination, Size(destination, name));
        room.Clear();
        new ReadOnlySpan<byte>(&value, Math.Min(room.Length, sizeof(T))).CopyTo(room);
        *(nuint*)destination = (nuint)room.Length;
    }

    public static int Size(void* pointer, string name)
    {
        nuint size = Arguments.Target((nuint*)pointer, name);
        return size is > 0 and <= MaxBytes && size % sizeof(long) == 0
            ? (int)size
            : throw Require.Error(name, $"{name}.size is {size}, but must be the sizeof of its struct.");
    }
}
