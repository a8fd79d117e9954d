namespace FlagTrick.CApi;

/// <summary>
/// The objects that C callers hold. A handle is a slot and a serial number, never an address, so a stale or made-up
/// one is refused instead of followed. Looking one up takes no lock.
/// </summary>
internal static class Handles
{
    private const int SlotBits = 24;
    private const int MaxSlots = 1 << SlotBits;

    private static readonly Lock Gate = new();
    private static readonly Stack<int> Vacant = new();
    private static volatile Entry?[] slots = new Entry?[64];
    private static int used;
    private static long serial;

    public static nint Add(object target)
    {
        lock (Gate)
        {
            int slot = Vacant.Count > 0 ? Vacant.Pop() : NewSlot();
            var entry = new Entry((nint)((++serial << SlotBits) | (long)slot), target);
            (target as IHoldsMemory)?.Memory?.Retain();
            Volatile.Write(ref slots[slot], entry);
            return entry.Handle;
        }
    }

    public static T Get<T>(nint handle, string name)
        where T : class => Find(handle) as T ?? throw Invalid(handle, name);

    public static T? GetOrNull<T>(nint handle, string name)
        where T : class => handle == 0 ? null : Get<T>(handle, name);

    public static void Destroy(nint handle)
    {
        lock (Gate)
        {
            // An object that is in use refuses to be disposed, and so keeps its handle.
            object target = Get<object>(handle, "handle");
            (target as IDisposable)?.Dispose();
            slots[Slot(handle)] = null;
            Vacant.Push(Slot(handle));
            (target as IHoldsMemory)?.Memory?.Release();
        }
    }

    private static int Slot(nint handle) => (int)(handle & (MaxSlots - 1));

    private static object? Find(nint handle)
    {
        Entry?[] table = slots;
        Entry? entry = Slot(handle) < table.Length ? table[Slot(handle)] : null;
        return entry?.Handle == handle ? entry.Target : null;
    }

    private static int NewSlot()
    {
        if (used == MaxSlots)
        {
            throw new InsufficientMemoryException($"All {MaxSlots} handles are in use. Call flagtrick_destroy.");
        }

        if (used == slots.Length)
        {
            var larger = new Entry?[2 * used];
            slots.CopyTo(larger, 0);
            slots = larger;
        }

        return used++;
    }

    private static StatusException Invalid(nint handle, string name) => new(
        Status.InvalidHandle,
        handle == 0 ? $"{name} is NULL."
        : Find(handle) is null ? $"{name} was destroyed, or is not a handle."
        : $"{name} is a handle of another kind.");

    private sealed record Entry(nint Handle, object Target);
}
