namespace FlagTrick.CApi;

/// <summary>flagtrick_status.</summary>
internal enum Status
{
    Ok = 0,
    InvalidArgument = 1,
    InvalidHandle = 2,
    InvalidOperation = 3,
    NotSupported = 4,
    OutOfMemory = 5,
    CallbackFailed = 6,
    IOError = 7,
    InvalidFile = 8,
    BackendUnavailable = 9,
    InternalError = 10,
}

/// <summary>A failure that only the boundary can meet, and for which .NET has no type.</summary>
internal sealed class StatusException(Status status, string message) : Exception(message)
{
    public Status Status => status;

    public static void CheckCallback(int code, string callback)
    {
        if (code != 0)
        {
            throw new StatusException(Status.CallbackFailed, $"The callback {callback} returned {code}.");
        }
    }
}
