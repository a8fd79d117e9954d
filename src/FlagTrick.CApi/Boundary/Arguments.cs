using System.Runtime.CompilerServices;
using System.Text;

[module: SkipLocalsInit]

namespace FlagTrick.CApi;

/// <summary>Checks a C caller's pointers and numbers, and gives them their managed form.</summary>
internal static unsafe class Arguments
{
    /// <summary>FLAGTRICK_ZERO.</summary>
    private const int Zero = int.MinValue;

    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    public static ArgumentException Null(string name) => Require.Error(name, $"{name} is NULL.");

    public static ref T Target<T>(T* pointer, string name)
        where T : unmanaged
    {
        if (pointer is null)
        {
            throw Null(name);
        }

        return ref *pointer;
    }

    /// <summary>Where a new handle goes. It is checked and cleared before the work, so that none is lost.</summary>
    public static ref nint NewHandle(nint* pointer, string name)
    {
        Target(pointer, name) = 0;
        return ref *pointer;
    }

    public static Span<T> Span<T>(T* values, long length, string name)
        where T : unmanaged
    {
        if (length is < 0 or > int.MaxValue)
        {
            Require.OutOfRange($"The length of {name}", length, $"from 0 to {int.MaxValue}");
        }

        return values is null && length > 0 ? throw Null(name) : new Span<T>(values, (int)length);
    }

    public static int Count(long value, string name)
    {
        if (value is < 0 or > int.MaxValue)
        {
            Require.OutOfRange(name, value, $"from 0 to {int.MaxValue}");
        }

        return (int)value;
    }

    public static string Text(byte* text, string name)
    {
        try
        {
            return text is null
                ? throw Null(name)
                : StrictUtf8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text));
        }
        catch (DecoderFallbackException)
        {
            // Replacing the bytes would name another file.
            throw Require.Error(name, $"{name} is not valid UTF-8.");
        }
    }

    /// <summary>A member whose 0 means the default.</summary>
    public static int? Optional(int value) => value == 0 ? null : value == Zero ? 0 : value;

    /// <inheritdoc cref="Optional(int)"/>
    public static double? Optional(double value) => value == 0 ? null : value == Zero ? 0 : value;

    /// <summary>Writes a result that the caller may decline with NULL.</summary>
    public static void WriteOptional(int* pointer, int value)
    {
        if (pointer is not null)
        {
            *pointer = value;
        }
    }
}
