using System.Buffers;

namespace FlagTrick;

/// <summary>Uninitialised room for one call: on the stack if it is small, and from the shared pool otherwise.</summary>
internal ref struct Scratch<T>
{
    /// <summary>The elements that callers put on the stack.</summary>
    public const int StackLength = 256;

    private readonly T[]? rented;
    private Span<T> remaining;

    public Scratch(Span<T> stack, int length) =>
        remaining = length <= stack.Length ? stack : rented = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Take(int length)
    {
        Span<T> taken = remaining[..length];
        remaining = remaining[length..];
        return taken;
    }

    public readonly void Dispose()
    {
        if (rented is not null)
        {
            ArrayPool<T>.Shared.Return(rented);
        }
    }
}
