using System.Runtime.CompilerServices;
using System.Text;

namespace FlagTrick.CApi;

/// <summary>Copies that a C caller may point to for as long as this object lives.</summary>
internal sealed unsafe class Pinned
{
    private readonly List<Array> copies = [];

    /// <summary>The address of values that never move.</summary>
    public static T* Address<T>(ReadOnlySpan<T> values)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(values));

    /// <summary>Null if there are no values.</summary>
    public T* Copy<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (values.IsEmpty)
        {
            return null;
        }

        T[] copy = Recycler.NewPinned<T>(values.Length);
        values.CopyTo(copy);
        copies.Add(copy);
        return Address<T>(copy);
    }

    public byte* Text(string? text) => text is null ? null : Copy<byte>(Encoding.UTF8.GetBytes(text + '\0'));

    public nint* Texts(IEnumerable<string> texts) => Copy<nint>([.. texts.Select(text => (nint)Text(text))]);
}
