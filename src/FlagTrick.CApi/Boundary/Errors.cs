using System.Text.Unicode;

namespace FlagTrick.CApi;

/// <summary>Turns an exception into a status, and keeps its message for the thread.</summary>
internal static unsafe class Errors
{
    private const int MaxBytes = 4096;
    private const int MaxSubjectBytes = 64;

    // The message and then the subject, each ended by a zero.
    [ThreadStatic]
    private static byte[]? texts;

    public static byte* Last => texts is null ? Pinned.Address("\0"u8) : Pinned.Address<byte>(texts);

    public static byte* LastSubject => texts is null ? Last : Last + MaxBytes;

    private static byte[] Texts => texts ??= GC.AllocateArray<byte>(MaxBytes + MaxSubjectBytes, pinned: true);

    /// <summary>Never throws, since nothing may unwind into the host.</summary>
    public static Status Report(Exception error)
    {
        Status status = Classify(error);
        try
        {
            FlagMessage message = FlagMessage.Of(error);
            Keep(status == Status.InternalError ? error.ToString() : Spelling.Text(message), Texts.AsSpan(0, MaxBytes));
            Keep(Spelling.Subject(message), Texts.AsSpan(MaxBytes));
        }
        catch (OutOfMemoryException)
        {
            // Reporting no message is better than leaving the previous failure's in place.
            texts = null;
        }

        return status;
    }

    /// <summary>Sets the subject, and returns the room for a message, which must end with a zero.</summary>
    public static Span<byte> BeginMessage(ReadOnlySpan<byte> subject)
    {
        subject.CopyTo(Texts.AsSpan(MaxBytes));
        Texts[MaxBytes + subject.Length] = 0;
        return Texts.AsSpan(0, MaxBytes);
    }

    private static Status Classify(Exception error) => error switch
    {
        StatusException known => known.Status,
        ArgumentException => Status.InvalidArgument,
        ObjectDisposedException => Status.InvalidHandle,
        InvalidOperationException => Status.InvalidOperation,
        NotSupportedException => Status.NotSupported,
        OutOfMemoryException => Status.OutOfMemory,
        IOException or UnauthorizedAccessException => Status.IOError,
        InvalidDataException => Status.InvalidFile,
        DllNotFoundException => Status.BackendUnavailable,
        _ => Status.InternalError,
    };

    private static void Keep(string text, Span<byte> room)
    {
        Utf8.FromUtf16(text, room[..^1], out _, out int written);
        room[written] = 0;
    }
}
