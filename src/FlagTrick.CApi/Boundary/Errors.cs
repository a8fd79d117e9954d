using System.Text.Unicode;

namespace FlagTrick.CApi;

/// <summary>Turns an exception into a status, and keeps its message for the thread.</summary>
internal static unsafe class Errors
{
    private const int MaxBytes = 4096;

    [ThreadStatic]
    private static byte[]? message;

    public static byte* Last => message is null ? Pinned.Address("\0"u8) : Pinned.Address<byte>(message);

    /// <summary>Never throws, since nothing may unwind into the host.</summary>
    public static Status Report(Exception error)
    {
        Status status = Classify(error);
        try
        {
            message ??= GC.AllocateArray<byte>(MaxBytes + 1, pinned: true);
            Utf8.FromUtf16(Describe(error, status), message.AsSpan(0, MaxBytes), out _, out int written);
            message[written] = 0;
        }
        catch (OutOfMemoryException)
        {
            // No message is better than the previous failure's.
            message = null;
        }

        return status;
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

    private static ReadOnlySpan<char> Describe(Exception error, Status status)
    {
        // .NET appends the name of a C# parameter, which a C caller has never seen.
        string text = status == Status.InternalError ? error.ToString() : error.Message;
        int suffix = error is ArgumentException ? text.LastIndexOf(" (Parameter '", StringComparison.Ordinal) : -1;
        return suffix < 0 ? text : text.AsSpan(0, suffix);
    }
}
